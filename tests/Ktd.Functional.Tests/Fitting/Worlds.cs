using Ktd.Functional.Environments;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Random;

namespace Ktd.Functional.Tests.Fitting;

/// <summary>A process whose values are known exactly: a log for each seed, and weighted states to score a model on.</summary>
internal sealed record World(
    double Discount, Func<int, TransitionLog> Log, IReadOnlyList<(Observation State, double Value, double Weight)> Truth)
{
    /// <summary>The root mean square error, the share of true values inside their intervals, and the intervals' mean width.</summary>
    public (double Error, double Covered, double Width) Score(FittedModel model)
    {
        var scored = Truth.Select(truth => (truth.Value, truth.Weight, Prediction: model.Predict(truth.State))).ToList();
        var total = scored.Sum(s => s.Weight);
        double Mean(Func<double, Prediction, double> measure) => scored.Sum(s => s.Weight * measure(s.Value, s.Prediction)) / total;
        return (
            Math.Sqrt(Mean((value, prediction) => Math.Pow(prediction.Value - value, 2))),
            Mean((value, prediction) => prediction.Lower <= value && value <= prediction.Upper ? 1 : 0),
            Mean((_, prediction) => prediction.Upper - prediction.Lower));
    }

    /// <summary>The error of the best constant.</summary>
    public double Spread()
    {
        var total = Truth.Sum(truth => truth.Weight);
        var mean = Truth.Sum(truth => truth.Weight * truth.Value) / total;
        return Math.Sqrt(Truth.Sum(truth => truth.Weight * Math.Pow(truth.Value - mean, 2)) / total);
    }
}

/// <summary>
/// Coordinates that each follow x′ = 0.8·x + noise, with variance 1, beside a text that stays as it is. The reward is a sum
/// of terms whose expectations have closed forms, plus noise.
/// </summary>
internal sealed record Wander
{
    private const double Pull = 0.8;
    private const double Discount = 0.9;

    private static readonly string[] Kinds = ["falling", "flat", "rising"];

    public int Episodes { get; init; } = 200;

    public int Dimension { get; init; } = 2;

    /// <summary>The chance of terminating at each step.</summary>
    public double Hazard { get; init; } = 0.05;

    /// <summary>Where a record is cut.</summary>
    public int Length { get; init; } = int.MaxValue;

    /// <summary>The weight of x₀.</summary>
    public double Slope { get; init; }

    /// <summary>The weight of sin 2x₀ + x₀·x₁/2.</summary>
    public double Curve { get; init; }

    /// <summary>The weight of [x₀ &gt; 0.5].</summary>
    public double Jump { get; init; }

    /// <summary>Whether there is a text column, which adds −1, 0 or 1 times (1 + x₀).</summary>
    public bool HasKinds { get; init; }

    /// <summary>The deviation of a reward that each episode earns at every step, and that its state does not show.</summary>
    public double Hidden { get; init; }

    /// <summary>What every reward gains in the second half of the log. The true values are those at its end.</summary>
    public double Shift { get; init; }

    public double Unit { get; init; } = 1;

    /// <summary>Whether the log has no next states, so that a record's last row does not say where it led.</summary>
    public bool IsTable { get; init; }

    public World World()
    {
        var random = new Xoshiro256StarStar(0);
        var truth = Enumerable.Range(0, 100).Select(_ => Start(random)).Select(state => (state, ValueOf(state), 1.0));
        return new(Discount, Log, [.. truth]);
    }

    private TransitionLog Log(int seed)
    {
        Column[] texts = HasKinds ? [new("kind", ColumnKind.Text)] : [];
        Column[] columns = [.. Enumerable.Range(0, Dimension).Select(i => new Column($"x{i}")), .. texts];
        var steps = Steps(new Xoshiro256StarStar(seed + 1)).ToList();
        return IsTable
            ? TransitionLog.OfSteps(columns, steps.ConvertAll(step => new TimeStep<Observation>(step.State, step.Reward, step.Ending)))
            : TransitionLog.Of(columns, steps);
    }

    private double ValueOf(Observation state) =>
        Unit * Enumerable.Range(0, 300).Sum(t => Math.Pow(Discount * (1 - Hazard), t) * (Shift + Expected(state, t)));

    private Observation Start(Random random) =>
        Observation.Of([.. Normal.Samples(random, 0, 1).Take(Dimension)], HasKinds ? [Kinds[random.Next(Kinds.Length)]] : []);

    /// <summary>The mean reward t steps after a state.</summary>
    private double Expected(Observation state, int t)
    {
        var (x, y, variance) = (state.Numbers[0] * Math.Pow(Pull, t), state.Numbers[1] * Math.Pow(Pull, t), 1 - Math.Pow(Pull, 2 * t));
        return 1 + (Slope * x) + (Curve * ((Math.Sin(2 * x) * Math.Exp(-2 * variance)) + (x * y / 2)))
            + (Jump * (t == 0 ? (x > 0.5 ? 1 : 0) : Normal.CDF(0, Math.Sqrt(variance), x - 0.5)))
            + (HasKinds ? (Array.IndexOf(Kinds, state.Texts[0]) - 1) * (1 + x) : 0);
    }

    private IEnumerable<Transition<Observation>> Steps(Random random)
    {
        for (var episode = 0; episode < Episodes; episode++)
        {
            var (state, own, ending) = (Start(random), Normal.Sample(random, 0, Hidden), Ending.Continuing);
            for (var t = 0; ending == Ending.Continuing; t++)
            {
                var moved = state.Numbers.Select(x => Normal.Sample(random, Pull * x, Math.Sqrt(1 - (Pull * Pull))));
                var next = new Observation([.. moved], state.Texts);
                var isLate = Episodes == 1 ? t >= Length / 2 : episode >= Episodes / 2;
                ending = random.NextDouble() < Hazard ? Ending.Terminated : t + 1 == Length ? Ending.Truncated : Ending.Continuing;
                yield return new(state, Unit * Normal.Sample(random, Expected(state, 0) + own + (isLate ? Shift : 0), 1), next, ending);
                state = next;
            }
        }
    }
}

internal static class Worlds
{
    /// <summary>100 episodes, with a state as its number or as the paper's four features.</summary>
    public static World Boyan(bool asFeatures)
    {
        var chain = new BoyanChain();
        double[] Cells(int state) => asFeatures ? chain.Features.Of(state) : [state];
        return new(
            1,
            seed => TransitionLog.Of([.. chain.Transitions(RandomSource.FromSeed(seed), 100).Select(t =>
                new Transition<double[]>(Cells(t.State), t.Reward, Cells(t.NextState), t.Ending))]),
            [.. Enumerable.Range(1, 12).Select(state => (Observation.Of(Cells(state)), -2.0 * state, 1.0))]);
    }

    /// <summary>Three years of books, which cut off the customers who are still active.</summary>
    public static World Subscription(int customers, double discount)
    {
        var business = new Subscription();
        var values = business.Values(discount);
        static Observation Cells(Customer customer) => Observation.Of([customer.Seats], [customer.Plan]);
        return new(
            discount,
            seed => TransitionLog.Of(
                [new("plan", ColumnKind.Text), new("seats")],
                [.. business.History(RandomSource.FromSeed(seed), customers)
                    .Select(t => new Transition<Observation>(Cells(t.State), t.Reward, Cells(t.NextState), t.Ending))]),
            [.. business.States.Select(customer => (Cells(customer), values[customer], 1.0))]);
    }

    /// <summary>The last few months of the books as a table, whose last rows do not say what came next.</summary>
    public static World MonthlyTable(int customers, int months, double discount)
    {
        TransitionLog Log(int seed) => TransitionLog.OfSteps(
            [new("plan", ColumnKind.Text), new("seats")],
            new Subscription().History(RandomSource.FromSeed(seed), customers, months)
                .Select(t => new TimeStep<Observation>(Observation.Of([t.State.Seats], [t.State.Plan]), t.Reward, t.Ending)).ToList());
        return Subscription(customers, discount) with { Log = Log };
    }

    /// <summary>Named states of very unequal frequency, each leading to a few others. An episode earns 1, save for rare failures.</summary>
    public static World RareFailures(int states, int episodes)
    {
        var random = new Xoshiro256StarStar(0);
        double[] popularity = [.. Enumerable.Range(0, states).Select(_ => Math.Exp(Normal.Sample(random, 0, 1)))];
        double[] failure = [.. popularity.Select(_ => Math.Min(0.015 * Math.Exp(Normal.Sample(random, 0, 1)), 0.5))];
        int[][] successors = [.. popularity.Select(_ => Categorical.Samples(random, popularity).Take(8).ToArray())];
        const double Success = 0.09;
        double Chance(int from, int to) => successors[from].Count(next => next == to) * (1 - Success - failure[from]) / 8;
        var moves = Matrix<double>.Build.Dense(states, states, Chance);
        var values = (Matrix<double>.Build.DenseIdentity(states) - moves).Solve(Vector<double>.Build.Dense(states, Success));
        return new(1, seed => TransitionLog.Of(Steps(new Xoshiro256StarStar(seed + 1)).ToList()), [.. popularity.Select(
            (weight, i) => (Observation.Of($"s{i}"), values[i], weight))]);

        IEnumerable<Transition<string>> Steps(Random draws)
        {
            foreach (var start in Categorical.Samples(draws, popularity).Take(episodes))
            {
                for (var (state, isOver) = (start, false); !isOver;)
                {
                    var (draw, next) = (draws.NextDouble(), successors[state][draws.Next(8)]);
                    isOver = draw < Success + failure[state];
                    yield return new($"s{state}", draw < Success ? 1 : 0, $"s{next}", isOver ? Ending.Terminated : Ending.Continuing);
                    state = next;
                }
            }
        }
    }
}
