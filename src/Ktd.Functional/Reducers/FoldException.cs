namespace Ktd.Functional;

/// <summary>A fold or scan met an input that it could not use. Nothing that was learned before it is lost.</summary>
public sealed class FoldException<TState> : KtdException
{
    internal FoldException(long index, TState lastState, Exception cause)
        : base((cause as KtdException)?.Kind ?? ErrorKind.InvalidInput, FormattableString.Invariant($"Transition {index}: {cause.Message}"), cause) =>
        (Index, LastState) = (index, lastState);

    /// <summary>The position of the bad input in the stream, from 0.</summary>
    public long Index { get; }

    /// <summary>The state just before the bad input.</summary>
    public TState LastState { get; }
}
