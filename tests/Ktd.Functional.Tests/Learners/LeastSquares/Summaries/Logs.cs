namespace Ktd.Functional.Tests.Summaries;

/// <summary>Seeded logs over states that are plain numbers, and features of each storage kind for them.</summary>
internal static class Logs
{
    public const int States = 200;

    public static Features<int> Features(string kind) => kind switch
    {
        "small" => Dense(5),
        "dense" => Dense(53),
        "tabular" => Functional.Features.Tabular(40).Adapt((int state) => state % 40),
        "sparse" => Functional.Features.Sparse<int>(70, 3, (state, indices, values) =>
        {
            // Unordered, sometimes repeated, and sometimes none.
            for (var k = 0; k < 3; k++)
            {
                (indices[k], values[k]) = (state * ((2 * k) + 1) % 70, 1 + (0.1 * k * (state % 7)));
            }

            return state % 50 == 0 ? 0 : 3;
        }),
        _ => throw new ArgumentOutOfRangeException(nameof(kind)),
    };

    /// <summary>Each step ends its episode with the given probability, by termination or truncation. The last does not.</summary>
    public static Transition<int>[] Walk(int count, double endRate = 0.1, bool ownVariances = false, double jumpRate = 0, int seed = 1)
    {
        var random = new Random(seed);
        var log = new Transition<int>[count];
        for (int i = 0, state = 0; i < count; i++)
        {
            var ending = Ending.Continuing;
            if (i < count - 1 && random.NextDouble() < endRate)
            {
                ending = random.Next(2) == 0 ? Ending.Terminated : Ending.Truncated;
            }

            log[i] = new(state, random.Next(4) == 0 ? 0 : random.NextDouble() + (state % 3), random.Next(States), ending)
            {
                NoiseVariance = ownVariances && random.Next(3) > 0 ? 0.1 + (3 * random.NextDouble()) : null,
            };
            state = ending == Ending.Continuing && random.NextDouble() >= jumpRate ? log[i].NextState : random.Next(States);
        }

        return log;
    }

    public static Transition<int>[] Truncated(Transition<int>[] log) => [.. log[..^1], log[^1] with { Ending = Ending.Truncated }];

    public static Transition<int, int>[] WithActions(Transition<int>[] log, int actions) =>
        [.. log.Select((t, i) => t.WithAction(i % actions).WithNextAction((i + 1) % actions) with { NoiseVariance = null })];

    public static KalmanLearner<int> Learner(string features, double? lambda, KtdOptions? options = null)
    {
        options ??= new() { Discount = 0.9, NoiseVariance = 0.7, PriorVariance = 3 };
        var model = Features(features);
        return lambda is { } decay ? Functional.Learner.XktdV(model, options, decay) : Functional.Learner.KtdV(model, options);
    }

    public static TheoryData<string, double?> Kinds()
    {
        var kinds = new TheoryData<string, double?>();
        foreach (var features in new[] { "small", "dense", "tabular", "sparse" })
        {
            Array.ForEach(new double?[] { null, 0, 0.6, 1 }, lambda => kinds.Add(features, lambda));
        }

        return kinds;
    }

    private static Features<int> Dense(int count)
    {
        var random = new Random(count);
        double[] Draw() => [.. Enumerable.Range(0, count).Select(_ => random.NextDouble() - 0.4)];
        var table = Enumerable.Range(0, States).Select(_ => Draw()).ToArray();
        return Functional.Features.FromFunction(count, (int state) => table[state]);
    }
}
