using FsCheck;
using static System.FormattableString;
using static Ktd.Functional.Laws.Faults;

namespace Ktd.Functional.Laws;

/// <summary>What makes a summary safe to shard. Tolerances are relative, as in <see cref="KalmanLaws"/>.</summary>
public static class SummaryLaws
{
    private const int MostShards = 4;

    /// <summary>The laws of this class, and those of every reducer and of snapshots for the summariser.</summary>
    public static IReadOnlyList<Law> All<TState, TInput>(
        Reducer<TState, TInput> learner, Summariser<TState, TInput> summariser, Arbitrary<TInput[]> logs, double tolerance = Tolerance)
        where TState : class
        where TInput : ITransition =>
    [
        EqualsFilter(learner, summariser, logs, tolerance),
        ShardsEqualWhole(summariser, logs, tolerance),
        MergeIsCommutativeMonoid(summariser, logs, tolerance),
        StatesMerge(learner, summariser, logs, tolerance),
        ReducerLaws.StepIsPure(summariser, logs),
        ReducerLaws.FoldEqualsSteps(summariser, logs),
        ReducerLaws.ResumesFromSnapshot(summariser, logs),
    ];

    /// <summary>A summary gives the learner's own state, at the end of a log and at any cut, from which the learner can go on.</summary>
    public static Law EqualsFilter<TState, TInput>(
        Reducer<TState, TInput> learner, Summariser<TState, TInput> summariser, Arbitrary<TInput[]> logs, double tolerance = Tolerance)
        where TState : class
        where TInput : ITransition =>
        Law.ForAll("The summary equals the filter", Generate.Both(Generate.Seeds, logs), test =>
        {
            var (seed, log) = test;
            var expected = learner.Fold(log);
            string? FaultAt(int cut)
            {
                var summarised = summariser.ToState(summariser.Fold(log[..cut]));
                var fault = StatesApart(learner.Resume(summarised).Fold(log[cut..]), expected, tolerance);
                return fault is null ? null : Invariant($"With the first {cut} transitions summarised: {fault}");
            }

            return FaultAt(log.Length) ?? FaultAt(seed % (log.Length + 1));
        });

    /// <summary>Whole episodes dealt to any shards, merged in any order and grouping, equal the whole log.</summary>
    public static Law ShardsEqualWhole<TState, TInput>(
        Summariser<TState, TInput> summariser, Arbitrary<TInput[]> logs, double tolerance = Tolerance)
        where TState : class
        where TInput : ITransition =>
        Law.ForAll("Merged shards equal the whole", Generate.Both(Generate.Seeds, logs), test =>
        {
            var (seed, log) = test;
            var random = RandomSource.FromSeed(seed);
            var pool = Deal(log, seed).Select(summariser.Fold).ToList();
            Summary Draw()
            {
                (var index, random) = random.NextInt(pool.Count);
                var drawn = pool[index];
                pool.RemoveAt(index);
                return drawn;
            }

            while (pool.Count > 1)
            {
                pool.Add(Draw().Merge(Draw()));
            }

            return SummariesApart(summariser, pool[0], summariser.Fold(log), tolerance);
        });

    /// <summary>Merging has an identity, commutes bit for bit, associates to rounding, and changes neither side.</summary>
    public static Law MergeIsCommutativeMonoid<TState, TInput>(
        Summariser<TState, TInput> summariser, Arbitrary<TInput[]> logs, double tolerance = Tolerance)
        where TState : class
        where TInput : ITransition =>
        Law.ForAll("Merge is a commutative monoid", Generate.Both(logs, Generate.Both(logs, logs)), test =>
        {
            var (a, b, c) = (summariser.Fold(test.Item1), summariser.Fold(test.Item2.Item1), summariser.Fold(test.Item2.Item2));
            var before = new Fingerprint((a, b, c));
            return Unless(a.Merge(Summary.Empty) == a && Summary.Empty.Merge(a) == a, $"Merging with the empty summary changes it.")
                ?? Unless(a.Merge(b) == b.Merge(a), $"The order of a merge matters.")
                ?? SummariesApart(summariser, a.Merge(b).Merge(c), a.Merge(b.Merge(c)), tolerance)
                ?? Unless(before.Matches((a, b, c)), $"A merge changed a summary that it was given.");
        });

    /// <summary>States fitted to separate episodes merge into the state of the whole log, with the prior counted once.</summary>
    public static Law StatesMerge<TState, TInput>(
        Reducer<TState, TInput> learner, Summariser<TState, TInput> summariser, Arbitrary<TInput[]> logs, double tolerance = Tolerance)
        where TState : class
        where TInput : ITransition =>
        Law.ForAll("Merged states count the prior once", Generate.Both(Generate.Seeds, logs), test =>
        {
            var (seed, log) = test;
            var parts = Deal(log, seed).Select(shard => summariser.FromState(learner.Fold(shard)));
            var merged = parts.Aggregate(Summary.Empty, (sum, part) => sum.Merge(part));
            return StatesApart(summariser.ToState(merged), learner.Fold(log), tolerance);
        });

    private static IEnumerable<IEnumerable<TInput>> Deal<TInput>(TInput[] log, int seed)
        where TInput : ITransition
    {
        var hands = KalmanLaws.Shuffle(Episode.Split(log), seed).Index()
            .ToLookup(episode => RandomSource.FromSeed(~seed).Fork(episode.Index).NextInt(MostShards).Value, episode => episode.Item);
        return Enumerable.Range(0, MostShards).Select(shard => hands[shard].SelectMany(episode => episode));
    }

    private static string? SummariesApart<TState, TInput>(
        Summariser<TState, TInput> summariser, Summary actual, Summary expected, double tolerance)
        where TState : class
        where TInput : ITransition => StatesApart(summariser.ToState(actual), summariser.ToState(expected), tolerance);
}
