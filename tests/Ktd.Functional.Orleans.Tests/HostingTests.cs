using System.Diagnostics.Metrics;
using Ktd.Functional.Environments;
using Orleans.TestingHost;

namespace Ktd.Functional.Orleans.Tests;

public sealed class HostingTests(HostingTests.TwoSilos silos) : IClassFixture<HostingTests.TwoSilos>
{
    private static readonly BoyanChain Chain = new();
    private static readonly KalmanLearner<int> Xktd = Learner.XktdV(Chain.Features, new() { Discount = 1, PriorVariance = 100 });
    private static readonly HostedReducer<KalmanState, Transition<int>> Values = HostedReducer.Create("values", Xktd);
    private static readonly HostedReducer<Summary, Transition<int>> Sums = HostedReducer.Create("sums", Xktd.Summariser());

    private static readonly HostedReducer<(KalmanState State, Diagnostics Diagnostics), Transition<int>> Watched =
        HostedReducer.Create("watched", Xktd.WithDiagnostics(), new() { Diagnostics = state => state.Diagnostics });

    private static readonly Transition<int>[] Log = [.. Chain.Transitions(RandomSource.FromSeed(1), episodes: 30)];

    private IClusterClient Client => silos.Cluster.Client;

    [Fact]
    public async Task Batches_that_split_episodes_equal_one_local_fold_and_a_repeat_counts_once()
    {
        var key = Client.GetReducer(Values, "repeats");

        foreach (var (index, batch) in Log.Chunk(7).Index())
        {
            var id = new BatchId("sender", index + 1);
            var receipts = await Task.WhenAll(key.AddAsync(id, batch), key.AddAsync(id, batch));
            Assert.Single(receipts, receipt => receipt.IsRepeat);
        }

        var stored = await key.ReadAsync();
        Assert.Equal(Snapshot.Save(Xktd.Fold(Log)), Snapshot.Save(stored.State));
        Assert.Equal((Log.Length, Log.Chunk(7).Count()), (stored.Inputs, stored.LastBatches["sender"]));
    }

    [Fact]
    public async Task A_bad_batch_is_refused_with_its_index_and_changes_nothing()
    {
        var key = Client.GetReducer(Values, "bad");
        await key.AddAsync(new("sender", 1), Log[..5]);
        Transition<int>[] bad = [Log[5], Log[6], Log[7] with { Reward = double.NaN }];

        var refusal = await Assert.ThrowsAsync<BatchRefusedException>(() => key.AddAsync(new("sender", 2), bad));

        Assert.Equal((2, ErrorKind.NonFinite), (refusal.Index, refusal.Kind));
        Assert.Equal(Xktd.Fold(Log[..5]), (await key.ReadAsync()).State);
        Assert.Equal(new Receipt(IsRepeat: false, Inputs: 9), await key.AddAsync(new("sender", 2), Log[5..9]));
        Assert.Equal(Xktd.Fold(Log[..9]), (await key.ReadAsync()).State);
    }

    [Theory]
    [InlineData("sender", 2, "expects batch 1")]
    [InlineData("sender", 0, "a number from 1")]
    [InlineData("", 1, "needs a sender")]
    public async Task A_batch_that_could_be_mistaken_for_another_is_refused(string sender, long number, string part)
    {
        var key = Client.GetReducer(Values, "misnumbered");

        var refusal = await Assert.ThrowsAsync<BatchRefusedException>(() => key.AddAsync(new(sender, number), Log[..3]));

        Assert.Contains(part, refusal.Message);
        Assert.Equal(0, (await key.ReadAsync()).Inputs);
    }

    [Fact]
    public async Task Each_sender_numbers_its_own_batches()
    {
        var key = Client.GetReducer(Values, "two senders");

        await key.AddAsync(new("east", 1), Log[..4]);
        await key.AddAsync(new("west", 1), Log[4..8]);

        Assert.Equal(Xktd.Fold(Log[..8]), (await key.ReadAsync()).State);
    }

    [Fact]
    public async Task A_read_does_not_wait_for_a_write_and_sees_only_what_is_stored()
    {
        var key = Client.GetReducer(Values, "slow");
        await key.AddAsync(new("sender", 1), Log[..4]);
        var writing = new TaskCompletionSource();
        var mayFinish = new TaskCompletionSource();
        silos.Storage.BeforeWrite = grain => grain == "values/slow" && writing.TrySetResult() ? mayFinish.Task : Task.CompletedTask;

        var adding = key.AddAsync(new("sender", 2), Log[4..8]);
        await writing.Task;

        Assert.Equal(Xktd.Fold(Log[..4]), (await key.ReadAsync()).State);
        Assert.False(adding.IsCompleted);
        mayFinish.SetResult();
        Assert.Equal(8, (await adding).Inputs);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_retry_after_a_failed_write_counts_once_whether_or_not_the_write_happened(bool happened)
    {
        var key = Client.GetReducer(Values, $"failing {happened}");
        var failures = 1;
        void FailOnce(string grain) => Assert.False(grain == $"values/failing {happened}" && failures-- > 0, "The disk is gone.");
        silos.Storage.AfterWrite = happened ? FailOnce : _ => { };
        silos.Storage.BeforeWrite = happened ? _ => Task.CompletedTask : grain => Task.Run(() => FailOnce(grain));

        var failure = await Record.ExceptionAsync(() => key.AddAsync(new("sender", 1), Log[..6]));
        var retry = await key.AddAsync(new("sender", 1), Log[..6]);

        Assert.True(failure is not (null or BatchRefusedException));
        Assert.Equal(new Receipt(IsRepeat: happened, Inputs: 6), retry);
        Assert.Equal(Xktd.Fold(Log[..6]), (await key.ReadAsync()).State);
    }

    [Fact]
    public async Task Partitions_merge_into_the_model_of_all_their_episodes()
    {
        string[] partitions = [.. Enumerable.Range(0, 20).Select(index => $"partition {index}")];
        var logs = partitions.Select((_, seed) => Chain.Transitions(RandomSource.FromSeed(seed), episodes: 5).ToArray()).ToArray();
        await Task.WhenAll(partitions.Zip(logs, (partition, log) => Client.GetReducer(Sums, partition).AddAsync(new("sender", 1), log)));

        var merged = Xktd.Summariser().ToState(await Client.MergeAsync(Sums, partitions));

        var whole = Xktd.Fold(logs.SelectMany(log => log));
        Assert.All(Enumerable.Range(1, 12), state => Assert.Equal(Xktd.Value(whole, state), Xktd.Value(merged, state), 1e-8));
        var twice = await Assert.ThrowsAsync<KtdException>(() => Client.MergeAsync(Sums, ["partition 1", "partition 1"]));
        Assert.Contains("named twice", twice.Message);
    }

    [Fact]
    public async Task The_metrics_give_each_batchs_count_and_mean_innovation()
    {
        var seen = new List<(string Name, double Value)>();
        using var listener = new MeterListener();
        listener.InstrumentPublished = (instrument, _) => listener.EnableMeasurementEvents(instrument);
        listener.SetMeasurementEventCallback<long>((instrument, value, tags, _) => Note(instrument, value, tags));
        listener.SetMeasurementEventCallback<double>((instrument, value, tags, _) => Note(instrument, value, tags));
        var key = Client.GetReducer(Watched, "key");
        await key.AddAsync(new("sender", 1), Log[..10]);
        listener.Start();

        await key.AddAsync(new("sender", 2), Log[10..25]);

        var meanError = Xktd.Scan(Log[..25]).TakeLast(15).Average(state => state.LastInnovation!.Value.Error);
        Assert.Equal(15, seen.Single(entry => entry.Name == "ktd.inputs").Value);
        Assert.Equal(meanError, seen.Single(entry => entry.Name == "ktd.innovation").Value, 1e-9);

        void Note(Instrument instrument, double value, ReadOnlySpan<KeyValuePair<string, object?>> tags)
        {
            if (tags is [{ Key: "reducer", Value: "watched" }, ..])
            {
                seen.Add((instrument.Name, value));
            }
        }
    }

    [Fact]
    public async Task A_stored_state_refuses_another_learner_and_is_kept()
    {
        await Client.GetReducer(Values, "changed").AddAsync(new("sender", 1), Log[..5]);
        var other = HostedReducer.Create("values", Learner.XktdV(Chain.Features, new() { Discount = 0.5, PriorVariance = 100 }));
        var storage = new FaultyStorage();
        var (place, record) = silos.Storage.Records.Single(entry => entry.Key.EndsWith("values/changed", StringComparison.Ordinal));
        storage.Records[place] = record;
        await using var later = await Silos.Start(1, storage, silo => silo.AddReducer(other));
        var key = later.Client.GetReducer(other, "changed");

        var refusal = await Assert.ThrowsAsync<BatchRefusedException>(() => key.AddAsync(new("sender", 2), Log[5..9]));

        Assert.Equal(ErrorKind.InvalidSnapshot, refusal.Kind);
        Assert.Equal(ErrorKind.InvalidSnapshot, (await Assert.ThrowsAsync<KtdException>(() => key.ReadAsync())).Kind);
        Assert.Equal(record, storage.Records[place]);
    }

    [Fact]
    public async Task A_record_that_the_first_release_of_the_package_stored_still_opens()
    {
        var bytes = await File.ReadAllBytesAsync(Path.Combine(AppContext.BaseDirectory, "Fixtures", "stored-key.v1.json"));
        silos.Storage.Records["ktd/ktd.key/values/fixture"] = (new(bytes), 1);

        var stored = await Client.GetReducer(Values, "fixture").ReadAsync();

        Assert.Equal((5, 1), (stored.Inputs, stored.LastBatches["sender"]));
        Assert.Equal(Xktd.Value(Xktd.Fold(Log[..5]), 12), Xktd.Value(stored.State, 12), 1e-9);
    }

    [Fact]
    public void Keys_and_names_that_storage_would_confuse_are_refused()
    {
        Assert.All(["", "\ud800", new string('k', 257)], key => Assert.Throws<KtdException>(() => Client.GetReducer(Values, key)));
        Assert.Contains("no slash", Assert.Throws<KtdException>(() => HostedReducer.Create("a/b", Xktd)).Message);
    }

    public sealed class TwoSilos : IAsyncLifetime
    {
        internal FaultyStorage Storage { get; } = new();

        internal InProcessTestCluster Cluster { get; private set; } = null!;

        public async Task InitializeAsync() =>
            Cluster = await Silos.Start(2, Storage, silo => silo.AddReducer(Values).AddReducer(Sums).AddReducer(Watched));

        public async Task DisposeAsync() => await Cluster.DisposeAsync();
    }
}
