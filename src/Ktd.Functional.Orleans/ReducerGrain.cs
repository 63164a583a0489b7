using System.Collections.Immutable;

namespace Ktd.Functional.Orleans;

/// <summary>One key's learner, wherever in the cluster it lives. It is cheap to get, and safe to share between threads.</summary>
public sealed class ReducerGrain<TState, TInput>
{
    private readonly HostedReducer<TState, TInput> hosted;
    private readonly IKeyGrain grain;

    internal ReducerGrain(HostedReducer<TState, TInput> hosted, IKeyGrain grain)
    {
        this.hosted = hosted;
        this.grain = grain;
    }

    /// <summary>
    /// Learns from all of a batch or none of it, and returns once the new state is in storage. After any failure but a refusal, such as
    /// a time-out or a lost silo, send the same batch again under the same id.
    /// </summary>
    /// <exception cref="BatchRefusedException">An input cannot be used, or the batch's number leaves a gap.</exception>
    public async Task<Receipt> AddAsync(BatchId id, IEnumerable<TInput> inputs, CancellationToken cancellation = default)
    {
        var outcome = await grain.Add(id.Sender, id.Number, inputs.ToArray()).WaitAsync(cancellation).ConfigureAwait(false);
        if (outcome.Refusal is { } refusal)
        {
            throw new BatchRefusedException((ErrorKind)refusal.Kind, refusal.Message, refusal.Index);
        }

        return new(outcome.IsRepeat, outcome.Inputs);
    }

    /// <summary>The key's last stored state. It does not wait for a batch that is being learned or written.</summary>
    /// <exception cref="KtdException">The stored state is another learner's.</exception>
    public async Task<KeyState<TState>> ReadAsync(CancellationToken cancellation = default)
    {
        var stored = await grain.Read().WaitAsync(cancellation).ConfigureAwait(false);
        return new(hosted.Load(stored.Checkpoint), stored.Inputs, stored.LastBatches.ToImmutableDictionary());
    }
}
