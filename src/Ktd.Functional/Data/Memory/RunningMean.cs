namespace Ktd.Functional;

/// <summary>A mean in which the weight of each value fades by the same factor at every step.</summary>
/// <param name="Weight">What is left of the weights of all its values.</param>
/// <param name="Mean">Their weighted mean, or 0 if there are none.</param>
internal readonly record struct RunningMean(double Weight, double Mean)
{
    /// <summary>The mean, which is missing until a value has been seen.</summary>
    public double Value => Weight > 0 ? Mean : double.NaN;

    /// <summary>One step later. A missing value only lets the others fade.</summary>
    public RunningMean With(double value, double fade)
    {
        if (double.IsNaN(value))
        {
            return this with { Weight = fade * Weight };
        }

        var weight = (fade * Weight) + 1;
        return new(weight, Mean + ((value - Mean) / weight));
    }

    /// <summary>The mean if the values were preceded by zeros for ever.</summary>
    public double FromZero(double fade) => (1 - fade) * Weight * Mean;
}
