namespace Ktd.Functional.Tests.Core;

/// <summary>Seeded inputs.</summary>
internal static class Sample
{
    public static KtdOptions Options { get; } = new() { Discount = 0.9, PriorVariance = 2, NoiseVariance = 0.5 };

    public static double[] Vector(Random random, int size) => [.. Enumerable.Range(0, size).Select(_ => (2 * random.NextDouble()) - 1)];

    /// <summary>Episodes of about eight steps, with three actions, and with both endings from <paramref name="firstEnding"/>.</summary>
    public static Transition<double[], int>[] Actions(int size, int count, int firstEnding = 0)
    {
        var random = new Random(size + count);
        var (state, action) = (Vector(random, size), 0);
        return [.. Enumerable.Range(0, count).Select(i =>
        {
            var ending = i < firstEnding ? Ending.Continuing : DrawEnding(random);
            var step = new Transition<double[], int>(state, action, random.NextDouble(), Vector(random, size), ending);
            step = step.WithNextAction(random.Next(3));
            state = step.EndsEpisode ? Vector(random, size) : step.NextState;
            action = step.EndsEpisode ? random.Next(3) : step.NextAction;
            return step;
        })];
    }

    public static Transition<double[]>[] Values(int size, int count, int firstEnding = 0) =>
        [.. Actions(size, count, firstEnding).Select(t => t.WithoutActions())];

    public static Model<TObservation> Opaque<TObservation>(Model<TObservation> model) =>
        Model.FromFunction<TObservation>(model.InitialParameters, model.Evaluate);

    public static TState Steps<TState, TInput>(this Reducer<TState, TInput> reducer, IEnumerable<TInput> inputs) =>
        Enumerable.Aggregate(inputs, reducer.Initial, reducer.Step);

    private static Ending DrawEnding(Random random) =>
        random.Next(16) switch { 0 => Ending.Terminated, 1 => Ending.Truncated, _ => Ending.Continuing };
}
