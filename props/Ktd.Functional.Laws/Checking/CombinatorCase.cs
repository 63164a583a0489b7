namespace Ktd.Functional.Laws;

/// <summary>
/// A log, with a cut and a marked third of its positions that the seed chooses. Each method gives a combinator's result, and then
/// that of the plain steps. The combinators run over positions, which gives any type of input something to filter and group by.
/// </summary>
internal sealed class CombinatorCase<TState, TInput>(Reducer<TState, TInput> reducer, TInput[] log, int seed)
{
    private int Cut => seed % (log.Length + 1);

    private IEnumerable<int> Positions => Enumerable.Range(0, log.Length);

    private IEnumerable<TInput> Marked => log.Where((_, position) => IsMarked(position));

    private Reducer<TState, int> ByPosition => reducer.Adapt((int position) => log[position]);

    public (TState, TState) Resume() => (reducer.Resume(reducer.Fold(log[..Cut])).Fold(log[Cut..]), Steps(log));

    public (TState, TState) Adapt() => (ByPosition.Fold(Positions), Steps(log));

    public (TState, TState) Where() => (ByPosition.Where(IsMarked).Fold(Positions), Steps(Marked));

    public (Mapped<TState, TState>, Mapped<TState, TState>) Select() =>
        (reducer.Select(reducer.EndEpisode).Fold(log), new(Steps(log), reducer.EndEpisode(Steps(log))));

    public ((TState, TState), (TState, TState)) Zip() =>
        (ByPosition.Zip(ByPosition.Where(IsMarked)).Fold(Positions), (Steps(log), Steps(Marked)));

    public (object?, object?) ByKey()
    {
        var groups = Positions.GroupBy(IsMarked).ToDictionary(group => group.Key, group => Steps(group.Select(position => log[position])));
        return (Comparable(ByPosition.ByKey(IsMarked).Fold(Positions)), Comparable(groups));
    }

    public (object, object) SkipBad()
    {
        var plain = RefusingMarked(new Plain(reducer)).SkipBad().Fold(Positions);
        var own = RefusingMarked(reducer).SkipBad();
        var actual = (plain.State, plain.Skipped, own.Fold(Positions));
        return (actual, (StepsWithGaps(Positions), Marked.LongCount(), Positions.Aggregate(own.Initial, own.Step)));
    }

    public (object?, object?) SkipBadByKey()
    {
        // A key starts with its first good input.
        var groups = Positions.GroupBy(int.IsEvenInteger)
            .Where(group => !group.All(IsMarked))
            .ToDictionary(group => group.Key, group => StepsWithGaps(group.SkipWhile(IsMarked)));
        var keyed = RefusingMarked(new Plain(reducer)).ByKey(int.IsEvenInteger).SkipBad();
        return (Comparable(keyed.Fold(Positions).State), Comparable(groups));
    }

    public (TState, TState) Replay()
    {
        var once = reducer.EndEpisode(Steps(log[..Cut]));
        var twice = reducer.EndEpisode(log[..Cut].Aggregate(once, reducer.Step));
        return (reducer.Replay(2).Fold([log[..Cut]]), twice);
    }

    /// <summary>The entries as nested tuples, which are compared by value as a dictionary is not.</summary>
    private static object? Comparable(IReadOnlyDictionary<bool, TState> states) =>
        states.OrderBy(entry => entry.Key).Aggregate((object?)null, (rest, entry) => (rest, entry.Key, entry.Value));

    private bool IsMarked(int position) => RandomSource.FromSeed(seed).Fork(position).NextInt(3).Value == 0;

    private Reducer<TState, int> RefusingMarked(Reducer<TState, TInput> inner) => inner.Adapt((int position) =>
        IsMarked(position) ? throw new KtdException(ErrorKind.InvalidInput, "The input is marked as bad.") : log[position]);

    private TState Steps(IEnumerable<TInput> inputs) => inputs.Aggregate(reducer.Initial, reducer.Step);

    private TState StepsWithGaps(IEnumerable<int> positions) =>
        positions.Aggregate(reducer.Initial, (state, i) => IsMarked(i) ? reducer.EndEpisode(state) : reducer.Step(state, log[i]));

    /// <summary>Hides any keys that the reducer has of its own, so that a gap is always its <c>EndEpisode</c>.</summary>
    private sealed class Plain(Reducer<TState, TInput> inner) : Reducer<TState, TInput>
    {
        public override TState Initial => inner.Initial;

        public override TState Step(TState state, TInput input) => inner.Step(state, input);

        public override TState EndEpisode(TState state) => inner.EndEpisode(state);
    }
}
