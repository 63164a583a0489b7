using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Random;

namespace Ktd.Functional.Tests.Fitting;

/// <summary>
/// Many columns, of which a few set the value. Each number is a function of a Gaussian that follows x′ = 0.8·x + noise, and each text
/// stays as it is. A reward is the value less the discounted next value, plus noise, so that any function can be the exact value.
/// </summary>
/// <param name="Numbers">How many number columns there are.</param>
/// <param name="Value">The value of the numbers and of the places of the texts.</param>
internal sealed record Wide(int Numbers, Func<double[], int[], double> Value)
{
    private const double Pull = 0.8;
    private const double Discount = 0.9;

    /// <summary>Friedman's function of five uniform columns (1991).</summary>
    public static Wide Friedman(int numbers) =>
        new(numbers, (x, _) => (10 * Math.Sin(Math.PI * x[0] * x[1])) + (20 * Math.Pow(x[2] - 0.5, 2)) + (10 * x[3]) + (5 * x[4]));

    public static Wide Rules(int numbers) =>
        new(numbers, (x, _) => (x[0] > 0.613 && x[1] < 0.377 ? 10 : 0) + (x[2] > 0.459 ? 6 * x[3] : 0) + (x[4] > 0.831 ? 4 : 0));

    /// <summary>Skewed numbers whose effects depend on three text columns.</summary>
    public static Wide Segments(int numbers) => new(numbers, SegmentValue) { Texts = [4, 12, 30], Shape = Math.Exp };

    public int Rows { get; init; } = 20_000;

    /// <summary>How many values each text column has.</summary>
    public int[] Texts { get; init; } = [];

    /// <summary>Turns a standard Gaussian into a number. They are uniform unless this is set.</summary>
    public Func<double, double> Shape { get; init; } = gaussian => Normal.CDF(0, 1, gaussian);

    /// <summary>The correlation of any two of the Gaussians.</summary>
    public double Correlation { get; init; }

    /// <summary>The chance of terminating at each step.</summary>
    public double Hazard { get; init; } = 1;

    /// <summary>Where a record is cut.</summary>
    public int Length { get; init; } = int.MaxValue;

    /// <summary>The deviation of the rewards' noise.</summary>
    public double Noise { get; init; } = 1;

    /// <summary>Whether a reward is 0 or 1, with its mean as the chance.</summary>
    public bool IsBinary { get; init; }

    public Column[] Columns =>
    [
        .. Enumerable.Range(0, Numbers).Select(i => new Column($"x{i}")),
        .. Texts.Select((_, i) => new Column($"text{i}", ColumnKind.Text)),
    ];

    public World World()
    {
        var random = new Xoshiro256StarStar(0);
        var truth = Enumerable.Range(0, 2000).Select(_ => At(Gaussians(random), Places(random))).Select(at => (at.State, at.Value, 1.0));
        return new(Discount, seed => TransitionLog.Of(Columns, Steps(seed)), [.. truth]);
    }

    public List<Transition<Observation>> Steps(int seed)
    {
        var random = new Xoshiro256StarStar(seed + 1);
        var steps = new List<Transition<Observation>>();
        while (steps.Count < Rows)
        {
            var (gaussians, places) = (Gaussians(random), Places(random));
            var (here, ending) = (At(gaussians, places), Ending.Continuing);
            for (var t = 1; ending == Ending.Continuing; t++)
            {
                var goesOn = t == Length ? Ending.Truncated : Ending.Continuing;
                ending = random.NextDouble() < Hazard ? Ending.Terminated : goesOn;
                gaussians = [.. gaussians.Zip(Gaussians(random), (x, shock) => (Pull * x) + (Math.Sqrt(1 - (Pull * Pull)) * shock))];
                var next = At(gaussians, places);
                var mean = here.Value - (ending == Ending.Terminated ? 0 : Discount * next.Value);
                var reward = IsBinary ? Bernoulli.Sample(random, mean) : Normal.Sample(random, mean, Noise);
                steps.Add(new(here.State, reward, next.State, ending));
                here = next;
            }
        }

        return steps;
    }

    private static double SegmentValue(double[] x, int[] texts)
    {
        var plan = texts[0] switch
        {
            0 => 3 * Math.Log(1 + x[0]),
            1 => x[1] > 1.37 ? 5 : 0,
            _ => Math.Min(x[2], 2.3),
        };
        var region = texts[1] % 3 == 0 && x[3] < 0.71 ? 4 : 0;
        return plan + region + Math.Sin(texts[2]) + (3 * SpecialFunctions.Logistic(x[4] - x[5]));
    }

    private double[] Gaussians(Random random)
    {
        var shared = Math.Sqrt(Correlation) * Normal.Sample(random, 0, 1);
        return [.. Normal.Samples(random, shared, Math.Sqrt(1 - Correlation)).Take(Numbers)];
    }

    private int[] Places(Random random) => Array.ConvertAll(Texts, random.Next);

    private (Observation State, double Value) At(double[] gaussians, int[] places)
    {
        double[] numbers = [.. gaussians.Select(Shape)];
        return (Observation.Of(numbers, Array.ConvertAll(places, place => $"v{place}")), Value(numbers, places));
    }
}
