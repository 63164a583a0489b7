using System.Collections.Immutable;

namespace Ktd.Functional.Orleans;

/// <summary>Names a batch, so that it counts once however often it is sent.</summary>
/// <param name="Sender">Who sends it. Keep the name across restarts: a key remembers at most 1,000 senders.</param>
/// <param name="Number">Its place among that sender's batches for this key: 1, 2, 3 and so on, with no gap.</param>
public readonly record struct BatchId(string Sender, long Number);

/// <summary>Says that a batch is in storage.</summary>
/// <param name="IsRepeat">Whether a batch of that number was there already, so that these inputs were not used.</param>
/// <param name="Inputs">How many inputs the key has taken in all.</param>
public readonly record struct Receipt(bool IsRepeat, long Inputs);

/// <summary>What storage holds for one key.</summary>
public sealed class KeyState<TState>
{
    internal KeyState(TState state, long inputs, ImmutableDictionary<string, long> lastBatches)
    {
        State = state;
        Inputs = inputs;
        LastBatches = lastBatches;
    }

    /// <summary>The reducer's state; its initial one if the key has had no batch.</summary>
    public TState State { get; }

    /// <summary>How many inputs it has taken.</summary>
    public long Inputs { get; }

    /// <summary>The number of each sender's latest batch, from which a sender that restarts goes on.</summary>
    public ImmutableDictionary<string, long> LastBatches { get; }
}

/// <summary>A batch that changed nothing, and would be refused again. Its number is still free.</summary>
public sealed class BatchRefusedException : KtdException
{
    internal BatchRefusedException(ErrorKind kind, string message, long? index)
        : base(kind, message) => Index = index;

    /// <summary>The position in the batch of the input that cannot be used, from 0; null if no one input is to blame.</summary>
    public long? Index { get; }
}
