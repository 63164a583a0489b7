namespace Ktd.Functional;

/// <summary>One learner over many episodes at once. Its workspace is in InterleavedReducer.Run.cs.</summary>
internal sealed partial class InterleavedReducer<TKey, TState, TInput, TTransition> : Reducer<Interleaved<TKey, TState>, TInput>
    where TTransition : struct
{
    private readonly Reducer<TState, TTransition> learner;
    private readonly SharedLearner<TState, TTransition> shared;
    private readonly LearnerModel<TTransition>? joints;
    private readonly Func<TInput, TKey> keyOf;
    private readonly EpisodeFold<TInput, TTransition> fold;
    private readonly int maxIdle;

    public InterleavedReducer(
        Reducer<TState, TTransition> learner, Func<TInput, TKey> keyOf, EpisodeFold<TInput, TTransition> fold, int maxIdle)
    {
        var sharable = Sharable.Of(learner);
        this.learner = learner;
        this.keyOf = keyOf;
        this.fold = fold;
        this.maxIdle = Require.AtLeast(maxIdle, 1, "number of inputs that an episode may be idle for");
        shared = sharable.Share();
        joints = fold.MayMisjoin ? sharable.Modelled : null;
        Initial = new(learner.EndEpisode(learner.Initial));
    }

    public override Interleaved<TKey, TState> Initial { get; }

    internal override bool RoutesInputs => true;

    public override Interleaved<TKey, TState> Step(Interleaved<TKey, TState> state, TInput input) => StepInWorkspace(state, input);

    public override Interleaved<TKey, TState> EndEpisode(Interleaved<TKey, TState> state) =>
        state with { Episodes = Initial.Episodes, Queue = Initial.Queue };

    internal override Workspace<Interleaved<TKey, TState>, TInput> Open(Interleaved<TKey, TState> state) => new Run(this, state);

    internal override Interleaved<TKey, TState> EndEpisodeOf(Interleaved<TKey, TState> state, LostInput<TInput> lost) =>
        lost.Select(keyOf) is (true, var key) ? state.Without(new(key)) : state;

    internal override void Describe(IDescription description)
    {
        description.Add("learner", "Interleave");
        description.Add("most idle inputs", maxIdle);
        fold.Describe(description);
        learner.Describe(description);
    }

    internal override void Write(IStateWriter writer, Interleaved<TKey, TState> state)
    {
        learner.Write(writer, state.State);
        writer.Count(state.Inputs);
        writer.Count(state.Expired);
        writer.Count(state.Unjoined);
        writer.Entries(state.Episodes.Select(entry => KeyValuePair.Create(entry.Key.Value, entry.Value)), episode =>
        {
            writer.Count(episode.LastIndex);
            writer.Optional(episode.Expected);
            writer.Optional(episode.Trace?.Variance);
            writer.Count(episode.Trace?.Values.Length ?? 0);
            writer.Numbers(episode.Trace?.Values);
            fold.Write(writer, episode.Carried);
        });
    }

    internal override Interleaved<TKey, TState> Read(IStateReader reader)
    {
        var state = new Interleaved<TKey, TState>(learner.Read(reader))
        {
            Inputs = reader.Count(),
            Expired = reader.Count(),
            Unjoined = reader.Count(),
        };
        var entries = reader.Entries<TKey, LiveEpisode>(() => ReadEpisode(reader));
        var queue = state.Queue.Union(entries.Select(entry => new LastInput<TKey>(entry.Value.LastIndex, new(entry.Key))));
        if (queue.Count != entries.Count || (queue.Count > 0 && queue.Max.Index >= state.Inputs))
        {
            throw Malformed("its open episodes do not fit its count of inputs");
        }

        var episodes = entries.Select(entry => KeyValuePair.Create(new Key<TKey>(entry.Key), entry.Value));
        return state with { Episodes = state.Episodes.AddRange(episodes), Queue = queue };
    }

    private protected override void VisitParts(Interleaved<TKey, TState> state, ReadOnlySpan<object?> keys, IPartVisitor visitor)
    {
        learner.Visit(state.State, keys, visitor);
        if (keys is [var boxed, .. var rest] && Key<TKey>.Unbox(boxed) is { } key)
        {
            fold.Visit(state.Episodes.GetValueOrDefault(key)?.Carried, rest, visitor);
        }
    }

    private static KtdException Malformed(string what) => Fail.Snapshot($"The snapshot is malformed: {what}.");

    private LiveEpisode ReadEpisode(IStateReader reader)
    {
        var lastIndex = reader.Count();
        var expected = reader.Optional();
        var variance = reader.Optional();
        var length = reader.Count();
        if (variance <= 0 || (length != 0 && length != shared.TraceLength))
        {
            throw Malformed("an episode's trace does not fit its learner");
        }

        var values = reader.Numbers((int)length);
        return new(lastIndex, variance is { } positive ? new(values, positive) : null, expected, fold.Read(reader));
    }
}
