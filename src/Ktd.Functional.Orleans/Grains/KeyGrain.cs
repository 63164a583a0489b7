using System.Diagnostics;
using Microsoft.Extensions.DependencyInjection;

namespace Ktd.Functional.Orleans;

/// <summary>Learns one batch at a time, and shows readers only what is in storage.</summary>
[GrainType("ktd.key")]
internal sealed class KeyGrain : Grain, IKeyGrain
{
    private const int MaxSenders = 1000;
    private const double ShortBatchMicroseconds = 200;

    private readonly IBatchLearner learner;
    private readonly IPersistentState<StoredKey> storage;
    private readonly BatchMetrics metrics;

    // What storage is known to hold. `storage.State` runs ahead of it during a write.
    private StoredKey stored = new();

    // The state in that checkpoint, which is loaded at the first batch.
    private Lazy<object?> state = new();

    // What the last batch cost.
    private double microsecondsPerInput = double.PositiveInfinity;

    public KeyGrain(IGrainContext context, IPersistentStateFactory states)
    {
        var name = GrainKey.NameIn(context.GrainId.Key.ToString());
        learner = context.ActivationServices.GetKeyedService<IBatchLearner>(name)
            ?? throw new InvalidOperationException($"This silo hosts no reducer named '{name}'. Call AddReducer on every silo.");
        storage = states.Create<StoredKey>(context, new PersistentStateAttribute("ktd", learner.StorageName));
        metrics = context.ActivationServices.GetRequiredService<BatchMetrics>();
    }

    public override Task OnActivateAsync(CancellationToken cancellationToken)
    {
        AdoptStorage();
        return Task.CompletedTask;
    }

    public Task<StoredKey> Read() => Task.FromResult(stored);

    public async Task<BatchOutcome> Add(string sender, long number, Array inputs)
    {
        try
        {
            await RequireInOrder(sender, number);
            if (number <= LastBatchOf(sender))
            {
                metrics.Repeated(learner.Name);
                return new(stored.Inputs, IsRepeat: true);
            }

            var learned = await Learn(inputs);
            await Store(learned, sender, number, inputs.Length);
            metrics.Stored(learner.Name, inputs.Length, learned.Innovations);
            return new(stored.Inputs);
        }
        catch (KtdException failure)
        {
            metrics.Refused(learner.Name);
            return new(stored.Inputs, Refusal: new((int)failure.Kind, failure.Message, (failure as BatchRefusedException)?.Index));
        }
    }

    private static KtdException Invalid(FormattableString message) => new(ErrorKind.InvalidInput, FormattableString.Invariant(message));

    private long LastBatchOf(string sender) => stored.LastBatches.GetValueOrDefault(sender);

    private async Task RequireInOrder(string sender, long number)
    {
        if (!GrainKey.IsUsable(sender, GrainKey.MaxLength) || number < 1)
        {
            throw Invalid($"A batch needs a sender of 1 to {GrainKey.MaxLength} characters, and a number from 1.");
        }

        if (number > LastBatchOf(sender) + 1)
        {
            // While silos come and go, another activation of this key may have stored the batches between.
            await storage.ReadStateAsync();
            AdoptStorage();
        }

        if (number > LastBatchOf(sender) + 1)
        {
            throw Invalid($"Batch {number} of '{sender}' is out of order: this key expects batch {LastBatchOf(sender) + 1} next.");
        }

        if (stored.LastBatches.Count >= MaxSenders && !stored.LastBatches.ContainsKey(sender))
        {
            throw Invalid($"This key has had {MaxSenders} senders, and '{sender}' is another. Reuse senders' names across restarts.");
        }
    }

    /// <summary>A long batch leaves the grain's thread free for reads. For a short one, changing threads would cost more.</summary>
    private async ValueTask<LearnedBatch> Learn(Array inputs)
    {
        var before = state;
        var count = Math.Max(inputs.Length, 1);
        var isShort = microsecondsPerInput * count < ShortBatchMicroseconds;
        (var learned, microsecondsPerInput) = isShort ? Timed() : await Task.Run(Timed);
        return learned;

        (LearnedBatch, double) Timed()
        {
            var start = Stopwatch.GetTimestamp();
            var batch = learner.Learn(before.Value, inputs);
            return (batch, Stopwatch.GetElapsedTime(start).TotalMicroseconds / count);
        }
    }

    private async Task Store(LearnedBatch learned, string sender, long number, int inputs)
    {
        storage.State = new()
        {
            Checkpoint = learned.Checkpoint,
            Inputs = stored.Inputs + inputs,
            LastBatches = new(stored.LastBatches) { [sender] = number },
        };
        try
        {
            await storage.WriteStateAsync();
        }
        catch
        {
            // The write may or may not have happened. A new activation finds out by reading storage.
            DeactivateOnIdle();
            throw;
        }

        stored = storage.State;
        state = new(learned.State);
    }

    private void AdoptStorage()
    {
        stored = storage.State;
        var checkpoint = stored.Checkpoint;
        state = new(() => learner.Load(checkpoint));
    }
}
