namespace Ktd.Functional.Tests.Fitting;

/// <summary>A process with many named states and known values. Each state has three successors, and its own reward and noise.</summary>
internal sealed class RandomChain
{
    public static readonly Column[] Columns = [new("state", ColumnKind.Text)];

    private const int Successors = 3;

    private readonly int[] successors;
    private readonly double[] rewards;
    private readonly double endRate;

    /// <param name="size">The number of states.</param>
    /// <param name="discount">γ.</param>
    /// <param name="endRate">The chance that a step terminates.</param>
    public RandomChain(int size, double discount, double endRate)
    {
        var random = new Random(size);
        this.endRate = endRate;
        Discount = discount;
        successors = [.. Enumerable.Range(0, size * Successors).Select(_ => random.Next(size))];
        rewards = [.. Enumerable.Range(0, size).Select(_ => 4 * random.NextDouble())];
        States = [.. Enumerable.Range(0, size).Select(state => Observation.Of($"s{state}"))];
        Values = new double[size];
        for (var change = 1.0; change > 1e-9;)
        {
            change = 0;
            for (var state = 0; state < size; state++)
            {
                var next = successors.AsSpan(state * Successors, Successors);
                var expected = (Values[next[0]] + Values[next[1]] + Values[next[2]]) / Successors;
                var value = rewards[state] + (discount * (1 - endRate) * expected);
                change = Math.Max(change, Math.Abs(value - Values[state]));
                Values[state] = value;
            }
        }
    }

    public double Discount { get; }

    public Observation[] States { get; }

    public double[] Values { get; }

    /// <summary>Episodes from random states, each truncated after so many steps.</summary>
    public IEnumerable<Transition<Observation>> Walk(int steps, int seed, int longest = int.MaxValue)
    {
        var random = new Random(seed);
        var (state, age) = (random.Next(States.Length), 0);
        for (var step = 0; step < steps; step++)
        {
            var next = successors[(state * Successors) + random.Next(Successors)];
            var noise = (state % 2 == 0 ? 1 : 3) * (random.NextDouble() - random.NextDouble());
            var cutOff = ++age == longest ? Ending.Truncated : Ending.Continuing;
            var ending = random.NextDouble() < endRate ? Ending.Terminated : cutOff;
            yield return new(States[state], rewards[state] + noise, States[next], ending);
            (state, age) = ending == Ending.Continuing ? (next, age) : (random.Next(States.Length), 0);
        }
    }

    public TransitionLog Log(int steps, int seed, int longest = int.MaxValue) => TransitionLog.Of(Columns, Walk(steps, seed, longest));

    /// <summary>Over all the states: the root mean square error, the share of intervals that cover, and their mean half width.</summary>
    public (double Error, double Coverage, double HalfWidth) Score(FittedModel model) => Score(model, States, Values);

    /// <inheritdoc cref="Score(FittedModel)"/>
    public static (double Error, double Coverage, double HalfWidth) Score(FittedModel model, Observation[] states, double[] values)
    {
        var pairs = states.Zip(values, (state, truth) => (Answer: model.Predict(state), Truth: truth)).ToList();
        return (
            Math.Sqrt(pairs.Average(pair => Math.Pow(pair.Answer.Value - pair.Truth, 2))),
            pairs.Average(pair => pair.Answer.Lower <= pair.Truth && pair.Truth <= pair.Answer.Upper ? 1.0 : 0),
            pairs.Average(pair => (pair.Answer.Upper - pair.Answer.Lower) / 2));
    }
}
