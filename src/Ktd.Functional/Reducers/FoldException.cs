namespace Ktd.Functional;

/// <summary>A fold or scan met an input that it could not use. Catch this where the type of the state does not matter.</summary>
public abstract class FoldException : KtdException
{
    private protected FoldException(long index, Exception cause)
        : base(KindOf(cause), FormattableString.Invariant($"Transition {index}: {cause.Message}"), cause)
    {
        Index = index;
        CarriesBug = cause is not KtdException { CarriesBug: false };
    }

    /// <summary>The position of the bad input in the stream, from 0.</summary>
    public long Index { get; }

    /// <summary>The state just before the bad input, as an object.</summary>
    public abstract object? BoxedLastState { get; }

    private static ErrorKind KindOf(Exception cause) => (cause as KtdException)?.Kind ?? ErrorKind.InvalidInput;
}

/// <summary>A fold or scan met an input that it could not use. Nothing that was learned before it is lost.</summary>
public sealed class FoldException<TState> : FoldException
{
    internal FoldException(long index, TState lastState, Exception cause)
        : base(index, cause) => LastState = lastState;

    /// <summary>The state just before the bad input.</summary>
    public TState LastState { get; }

    /// <inheritdoc/>
    public override object? BoxedLastState => LastState;
}
