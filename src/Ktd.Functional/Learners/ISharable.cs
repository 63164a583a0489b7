namespace Ktd.Functional;

/// <summary>One of the library's learners, which many open episodes may be able to share.</summary>
internal interface ISharable<TState, TInput> : IModelled<TInput>
{
    /// <summary>This learner with its memory of the episode kept outside its state.</summary>
    /// <exception cref="KtdException">That memory cannot be kept apart.</exception>
    SharedLearner<TState, TInput> Share();
}

/// <param name="Reducer">It learns from a transition and its episode's trace.</param>
/// <param name="TraceLength">How many numbers a trace has, unless they are all zero.</param>
internal sealed record SharedLearner<TState, TInput>(Reducer<TState, Traced<TInput>> Reducer, int TraceLength)
{
    public SharedLearner(TState initial, Func<TState, Workspace<TState, Traced<TInput>>> open, int traceLength)
        : this(new WorkspaceReducer<TState, Traced<TInput>>(initial, open, state => state), traceLength)
    {
    }

    /// <summary>For a learner that remembers nothing of an episode.</summary>
    public static SharedLearner<TState, TInput> Memoryless(TState initial, Func<TState, Workspace<TState, TInput>> open) =>
        new(new WorkspaceReducer<TState, TInput>(initial, open, state => state).Adapt((Traced<TInput> input) => input.Transition), 0);
}

/// <summary>A transition, and the slot through which its episode's trace goes in and comes back.</summary>
internal readonly record struct Traced<TInput>(TInput Transition, TraceSlot Slot);

internal sealed class TraceSlot
{
    /// <summary>Null at the start of an episode.</summary>
    public EpisodeTrace? Before { get; set; }

    /// <summary>Set by the time the step is committed. Null if nothing need be remembered.</summary>
    public EpisodeTrace? After { get; set; }
}

/// <summary>What a learner remembers of one open episode. Compared by value.</summary>
/// <param name="Values">An eligibility trace, or the trace of a whitening. Empty if all are zero.</param>
/// <param name="Variance">The residual's variance in a whitening, and otherwise 1.</param>
internal sealed record EpisodeTrace(double[] Values, double Variance)
{
    public static EpisodeTrace CopyOf(ReadOnlySpan<double> values, double variance = 1) =>
        new(values.ContainsAnyExcept(0.0) ? values.ToArray() : [], variance);

    public bool Equals(EpisodeTrace? other) =>
        other is not null && Variance == other.Variance && Values.AsSpan().SequenceEqual(other.Values);

    public override int GetHashCode() => Variance.GetHashCode();
}

internal static class Sharable
{
    public static ISharable<TState, TInput> Of<TState, TInput>(Reducer<TState, TInput> learner) =>
        (learner is ResumeReducer<TState, TInput> resumed ? resumed.Original : learner) as ISharable<TState, TInput>
        ?? throw Fail.Setting($"Only the library's own learners can be interleaved. Interleave first, and then add other combinators.");
}
