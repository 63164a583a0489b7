using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace Ktd.Functional.Cli;

/// <summary>A figure measured over trials, with the ends of its band. A count has no band.</summary>
internal readonly record struct Statistic(double Value, double Low = double.NaN, double High = double.NaN)
{
    /// <summary>The mean, in its 95% confidence interval.</summary>
    public static Statistic Mean(IEnumerable<double> trials)
    {
        var values = trials.ToArray();
        var (mean, deviation) = ArrayStatistics.MeanStandardDeviation(values);
        var margin = StudentT.InvCDF(0, 1, values.Length - 1, 0.975) * deviation / Math.Sqrt(values.Length);
        return new(mean, mean - margin, mean + margin);
    }

    /// <summary>The median, between the 10th and 90th percentiles. Each is one of the trials, so an infinite one does no harm.</summary>
    public static Statistic Median(IEnumerable<double> trials)
    {
        var sorted = trials.Order().ToArray();
        double Quantile(double share) => SortedArrayStatistics.QuantileCustom(sorted, share, QuantileDefinition.EmpiricalInvCDF);
        return new(Quantile(0.5), Quantile(0.1), Quantile(0.9));
    }

    /// <summary>The mean difference within a trial.</summary>
    public static Statistic Difference(double[] first, double[] second) => Mean(first.Zip(second, (a, b) => a - b));

    /// <summary>The ratio of two means over the same trials, with an interval by the delta method.</summary>
    public static Statistic Ratio(double[] above, double[] below)
    {
        var scale = below.Average();
        var ratio = above.Average() / scale;
        return Mean(above.Zip(below, (a, b) => ratio + ((a - (ratio * b)) / scale)));
    }
}
