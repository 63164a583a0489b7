using System.Text.Json;
using System.Text.Json.Serialization;
using Ktd.Functional.Tests.Core;
using Step = Ktd.Functional.Transition<double[]>;

namespace Ktd.Functional.Tests.Snapshots;

public class CheckpointTests
{
    private static readonly Features<double[]> Raw = Features.Raw(3);
    private static readonly KalmanLearner<double[]> Xktd = Learner.XktdV(Raw, Core.Sample.Options);
    private static readonly Step[] Log = Core.Sample.Values(3, 30);
    private static readonly Reducer<int, Step> Count = Reducer.Create(0, (int seen, Step _) => seen + 1);

    [Fact]
    public void Every_combinator_goes_on_from_its_checkpoint()
    {
        var lstd = Learner.Lstd(Raw, new() { Discount = 0.9 }, 0.5);
        var td = Learner.Td(Raw, new() { Discount = 0.9, LearningRate = LearningRate.Constant(0.1) }, 0.5);
        var fussy = Xktd.Adapt((Step step) => step.Reward < 0.3 ? throw new KtdException(ErrorKind.InvalidInput, "low \ud800") : step);
        AssertResumes(Xktd);
        AssertResumes(fussy.SkipBad());
        AssertResumes(Xktd.Where(step => step.Reward > 0.2).WithDiagnostics());
        AssertResumes(Xktd.Select(state => state.Steps));
        AssertResumes(lstd.Zip(td).Zip(Xktd.Summariser()).Zip(Count));
        AssertResumes(Xktd.Replay(2).Adapt((Step step) => new[] { step }));
        AssertResumes(fussy.ByKey(step => step.Reward > 0.5).ByKey(step => step.Ending).SkipBad());
    }

    [Fact]
    public void Keys_are_of_the_users_types()
    {
        static int Bin(Step step) => (int)(step.Reward * 4);
        AssertResumes(Count.ByKey(step => $"é\n\"{Bin(step)}"));
        AssertResumes(Count.ByKey(step => new Guid(Bin(step), 0, 0, new byte[8])));
        AssertResumes(Count.ByKey(step => 1.0 / Bin(step)));
        AssertResumes(Count.ByKey(step => new DateOnly(2025, 1, 1 + Bin(step))));
        AssertResumes(Count.ByKey(step => (Bin(step), step.Ending)));
        AssertResumes(Count.ByKey(step => new Account("a", Bin(step))));
        AssertResumes(Count.ByKey(step => new { Bin = Bin(step) }));
    }

    [Fact]
    public void A_state_of_the_users_may_hold_arrays_and_the_librarys_states()
    {
        var own = Reducer.Create(
            new Own(Xktd.Initial, []), (Own state, Step step) => new(Xktd.Step(state.Learned, step), [.. state.Rewards, step.Reward]));
        var loaded = own.Checkpointer().Load(own.Checkpointer().Save(own.Fold(Log)));
        Assert.Equal(Xktd.Fold(Log), loaded.Learned);
        Assert.Equal(Log.Select(step => step.Reward), loaded.Rewards);
    }

    [Fact]
    public void What_JSON_would_lose_is_refused_when_it_is_saved()
    {
        var byOpaque = Count.ByKey(_ => new Opaque(7));
        var byIdentity = Count.ByKey(step => step.State);
        var holdsOpaque = Reducer.Create(default(Opaque), (Opaque _, Step _) => new Opaque(7));
        Assert.Contains("A key of type Opaque", SaveFailure(byOpaque));
        Assert.Contains("A key of type Double[]", SaveFailure(byIdentity));
        Assert.Contains("A state of type Opaque", SaveFailure(holdsOpaque));
        Assert.Throws<KtdException>(() => Reducer.Create<Action, int>(() => { }, (state, _) => state).Checkpointer());

        AssertResumes(byOpaque, new() { Json = new() { Converters = { new OpaqueConverter() } } });

        static string SaveFailure<TState>(Reducer<TState, Step> reducer) =>
            Assert.Throws<KtdException>(() => reducer.Checkpointer().Save(reducer.Fold(Log))).Message;
    }

    [Fact]
    public void The_bytes_do_not_depend_on_the_order_of_the_keys()
    {
        var keyed = Count.ByKey(step => new Colliding((int)(step.Reward * 10)));
        Assert.Equal(keyed.Checkpointer().Save(keyed.Fold(Log)), keyed.Checkpointer().Save(keyed.Fold(Enumerable.Reverse(Log))));
    }

    [Fact]
    public void Another_composition_or_type_of_key_is_refused()
    {
        var keyed = Xktd.ByKey(_ => "a");
        var bytes = keyed.Checkpointer().Save(keyed.Fold(Log));
        Assert.Contains("ByKey', where this one has 'learner: SkipBad'", Refusal(() => Xktd.SkipBad().Checkpointer().Load(bytes)));
        Assert.Contains("no Int32", Refusal(() => Xktd.ByKey(_ => 1).Checkpointer().Load(bytes)));
        Assert.Contains("holds a checkpoint, not a Kalman", Refusal(() => Snapshot.Load<KalmanState>(bytes)));
        Assert.Contains("not a checkpoint", Refusal(() => Xktd.Checkpointer().Load(Snapshot.Save(Xktd.Initial))));
    }

    [Fact]
    public void A_payload_that_is_damaged_under_a_valid_checksum_loads_or_is_refused_cleanly()
    {
        var composed = Xktd.WithDiagnostics().Zip(Count).ByKey(step => step.Reward > 0.5 ? "a" : "b").SkipBad();
        var checkpointer = composed.Checkpointer();
        var payload = checkpointer.Save(composed.Fold(Log) with { FirstError = "why" })[20..^32];
        for (var i = 0; i < payload.Length; i++)
        {
            Refusal(() => checkpointer.Load(Sealed(payload[..i])));
            byte[] altered = [.. payload];
            altered[i] ^= 0x43;
            var failure = Record.Exception(() => checkpointer.Load(Sealed(altered)));
            Assert.True(failure is null or KtdException { Kind: ErrorKind.InvalidSnapshot }, failure?.ToString());
        }

        static byte[] Sealed(byte[] payload) => Envelope.Seal(Snapshot.CheckpointKind, writer => writer.Write(payload));
    }

    internal static string Refusal(Func<object> load)
    {
        var failure = Assert.Throws<KtdException>(load);
        Assert.Equal(ErrorKind.InvalidSnapshot, failure.Kind);
        return failure.Message;
    }

    private static void AssertResumes<TState>(Reducer<TState, Step> reducer, CheckpointOptions? options = null)
    {
        var halfway = reducer.Fold(Log[..13]);
        var loaded = reducer.Resume(halfway).Checkpointer(options).Load(reducer.Checkpointer(options).Save(halfway));
        Assert.Equal(halfway, loaded);
        Assert.Equal(reducer.Fold(Log), reducer.Resume(loaded).Fold(Log[13..]));
    }

    private sealed record Account(string Name, int Number);

    private sealed record Own(KalmanState Learned, double[] Rewards);

    private sealed record Colliding(int Number)
    {
        public override int GetHashCode() => 0;
    }

    private readonly struct Opaque(int secret)
    {
        public int Reveal() => secret;
    }

    private sealed class OpaqueConverter : JsonConverter<Opaque>
    {
        public override Opaque Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) => new(reader.GetInt32());

        public override void Write(Utf8JsonWriter writer, Opaque value, JsonSerializerOptions options) =>
            writer.WriteNumberValue(value.Reveal());
    }
}
