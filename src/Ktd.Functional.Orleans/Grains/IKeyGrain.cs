using Orleans.Concurrency;

namespace Ktd.Functional.Orleans;

/// <summary>One key of one reducer. It is not generic, so that renaming a user's type cannot change where a state is stored.</summary>
[Alias("ktd.key")]
internal interface IKeyGrain : IGrainWithStringKey
{
    [Alias("add")]
    Task<BatchOutcome> Add(string sender, long number, Array inputs);

    [Alias("read")]
    [AlwaysInterleave]
    Task<StoredKey> Read();
}

/// <summary>
/// All that is stored for a key, in one record, so that a state and the batches in it can never disagree. Orleans stores the names of
/// this class and its properties, so they must not change.
/// </summary>
[GenerateSerializer]
[Immutable]
[Alias("ktd.stored-key")]
internal sealed class StoredKey
{
    /// <summary>Null before the first batch.</summary>
    [Id(0)]
    public byte[]? Checkpoint { get; init; }

    [Id(1)]
    public long Inputs { get; init; }

    [Id(2)]
    public Dictionary<string, long> LastBatches { get; init; } = [];
}

/// <summary>A refusal travels as a value, since Orleans would not carry our exceptions' fields.</summary>
[GenerateSerializer]
[Immutable]
[Alias("ktd.refusal")]
internal sealed record Refusal(int Kind, string Message, long? Index = null);

[GenerateSerializer]
[Immutable]
[Alias("ktd.batch-outcome")]
internal sealed record BatchOutcome(long Inputs, bool IsRepeat = false, Refusal? Refusal = null);
