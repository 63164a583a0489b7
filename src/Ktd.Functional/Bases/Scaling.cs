namespace Ktd.Functional;

/// <summary>What features need to know of one number column.</summary>
internal sealed record Scaling(double Mean, double Deviation, Bounds Range, Items<double> Knots)
{
    /// <summary>Leaves a column as it is.</summary>
    public static Scaling Identity { get; } = new(0, 1, new(0, 1), default);

    /// <summary>A column that never varies gets a deviation of 1 and a range around its value.</summary>
    public static Scaling Of(Moments moments, double count)
    {
        var deviation = Math.Sqrt(moments.Squares / count);
        var varies = deviation > 1e-14 * Math.Abs(moments.Mean);
        var margin = moments.Max > moments.Min ? 0 : Math.Max(Math.Abs(moments.Max), 0.5);
        return new(moments.Mean, varies ? deviation : 1, new(moments.Min - margin, moments.Max + margin), Knots: default);
    }

    /// <summary>Whether the column reaches farther from its mean than a bell curve would.</summary>
    public bool HasLongTail() => Math.Max(Range.Max - Mean, Mean - Range.Min) > 6 * Deviation;
}
