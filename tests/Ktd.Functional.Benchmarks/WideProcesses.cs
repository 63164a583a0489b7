using Ktd.Functional.Tests.Fitting;
using MathNet.Numerics;

namespace Ktd.Functional.Benchmarks;

/// <summary>Processes whose columns interact, each of about 20,000 transitions.</summary>
internal static class WideProcesses
{
    public static IEnumerable<(string Name, World World)> All()
    {
        yield return ("Friedman's function, 10 columns", Wide.Friedman(10).World());
        yield return ("Friedman's function, 40 columns", Wide.Friedman(40).World());
        yield return ("Rules, 20 columns", Wide.Rules(20).World());
        yield return ("Segments: 3 texts, 12 skewed numbers", Wide.Segments(12).World());
        yield return ("Churn of 0 or 1, 30 correlated columns", (Gaussian(30, Churn) with { IsBinary = true, Correlation = 0.4 }).World());
        yield return ("A bump and a slanted cliff, 15 columns", Gaussian(15, BumpAndCliff).World());
        yield return ("Ripples and a maximum, 10 columns", new Wide(10, Ripples).World());
        yield return ("A random tree of 32 leaves, 20 columns", new Wide(20, Tree).World());
        yield return ("Friedman's, long episodes, 20 columns", (Wide.Friedman(20) with { Hazard = 0.02, Noise = 2 }).World());
        yield return ("Segments, long episodes", (Wide.Segments(12) with { Hazard = 0.05 }).World());
        yield return ("Rules, records cut after 5 steps", (Wide.Rules(20) with { Hazard = 0.02, Length = 5 }).World());
        var wander = new Wander { Dimension = 20, Curve = 2, Jump = 3, HasKinds = true, Episodes = 1000 };
        yield return ("Curves, a jump and text, long episodes, 21 columns", wander.World());
        yield return ("The same, cut after 5 steps", (wander with { Episodes = 4400, Length = 5 }).World());
    }

    private static Wide Gaussian(int numbers, Func<double[], int[], double> value) => new(numbers, value) { Shape = x => x };

    private static double Churn(double[] x, int[] texts)
    {
        var many = Enumerable.Range(0, 12).Sum(i => Math.Cos(2 * i) * x[i] / 2);
        return SpecialFunctions.Logistic(many - 1 + (x[12] * x[13] / 2) + (x[14] > 0.77 && x[0] < 0.21 ? 2 : 0));
    }

    private static double BumpAndCliff(double[] x, int[] texts)
    {
        var bump = 8 * Math.Exp(-x[..3].Sum(number => number * number) / 2);
        return bump + (x[3] + (0.7 * x[4]) - (0.5 * x[5]) > 0.3 ? 3 : 0) + (x[6] * x[7]);
    }

    private static double Ripples(double[] x, int[] texts) =>
        (3 * Math.Sin(14 * double.Hypot(x[0] - 0.4, x[1] - 0.55))) + (8 * x[2..5].Max()) + (2 * Math.Sin(6 * (x[5] - x[6])));

    /// <summary>Five splits deep. A node's column, threshold and value are scrambled from its number.</summary>
    private static double Tree(double[] x, int[] texts)
    {
        var node = 1;
        while (node < 32)
        {
            node = (2 * node) + (x[node * 7 % 12] > 0.5 + (0.2 * Math.Sin(node * node)) ? 1 : 0);
        }

        return 4 * Math.Sin(node * node);
    }
}
