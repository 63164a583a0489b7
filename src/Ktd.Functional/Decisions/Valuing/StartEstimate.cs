using MathNet.Numerics.Distributions;

namespace Ktd.Functional;

/// <summary>An estimate of a start value, or of a difference of two, with all that its interval is made from.</summary>
/// <param name="Value">The estimate.</param>
/// <param name="Influences">How far each independent group of rows moved it. Their squares sum to its variance.</param>
internal sealed record StartEstimate(double Value, double[] Influences)
{
    /// <summary>The variance that the influences do not show, because the fit took it up.</summary>
    public double HiddenVariance { get; init; }

    /// <summary>The degrees of freedom behind <see cref="HiddenVariance"/>.</summary>
    public double HiddenFreedom { get; init; } = double.PositiveInfinity;

    /// <summary>How much lower the truth may be, because of what the log never tried.</summary>
    public double Below { get; init; }

    /// <summary>How much higher.</summary>
    public double Above { get; init; }

    public double StandardError => Math.Sqrt(Variance);

    private double Variance => (Influences.Sum(x => x * x) * Influences.Length / Math.Max(Influences.Length - 1, 1)) + HiddenVariance;

    /// <summary>A group's influence is the sum of its rows' errors times their visits, and its share of the starts' variation.</summary>
    public static StartEstimate Of(DecisionLog log, PolicySolution solution)
    {
        var value = log.StartValue(solution.Values);
        var influences = new double[log.GroupCount];
        foreach (var start in log.Starts)
        {
            influences[start.Group] += (solution.Values[start.State] - value) / log.Starts.Length;
        }

        // The variance of the returns counts as one row, so that a few errors of zero do not pass for certainty.
        double squares = log.ReturnVariance, freedom = 1, hidden = 0;
        foreach (var (row, (visits, error, leverage)) in Enumerable.Zip(log.Rows, solution.Rows).Where(entry => entry.Second.Leverage > 0))
        {
            influences[row.Group] += visits * error;
            squares += error * error;
            freedom += 1 - leverage;
            hidden += visits * visits * leverage;
        }

        return new(value, influences) { HiddenVariance = hidden * squares / freedom, HiddenFreedom = freedom };
    }

    /// <summary>The difference from an estimate on the same log. What moves both alike cancels.</summary>
    public StartEstimate Minus(StartEstimate other) =>
        new(Value - other.Value, [.. Influences.Zip(other.Influences, (mine, theirs) => mine - theirs)])
        {
            HiddenVariance = Math.Max(HiddenVariance, other.HiddenVariance),
            HiddenFreedom = Math.Min(HiddenFreedom, other.HiddenFreedom),
            Below = Below + other.Above,
            Above = Above + other.Below,
        };

    public IntervalEstimate Interval()
    {
        var margin = Margin(0.95);
        return new(Value, Value - margin - Below, Value + margin + Above);
    }

    /// <summary>Half the width of an interval for the sampling error. A variance that rests on few groups is itself uncertain.</summary>
    public double Margin(double coverage)
    {
        var variance = Variance;
        if (variance == 0)
        {
            return 0;
        }

        // Satterthwaite's rule, in which a normal influence's fourth power is three times its squared variance.
        var ofGroups = Influences.Sum(x => Math.Pow(x * x / variance, 2)) / 3;
        var effectiveGroups = 1 / (ofGroups + (Math.Pow(HiddenVariance / variance, 2) / HiddenFreedom));
        var freedom = Math.Clamp(Math.Min(effectiveGroups, Influences.Length - 1), 1, 10_000);
        return StudentT.InvCDF(0, 1, freedom, (1 + coverage) / 2) * Math.Sqrt(variance);
    }
}
