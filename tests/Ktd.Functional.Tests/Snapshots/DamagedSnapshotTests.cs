using System.Buffers.Binary;
using System.Security.Cryptography;
using FsCheck;
using FsCheck.Fluent;
using Ktd.Functional.Tests.Core;

namespace Ktd.Functional.Tests.Snapshots;

public class DamagedSnapshotTests
{
    private const int Header = 20, Checksum = 32;

    private static readonly TdOptions Gradient = new() { Discount = 0.5, LearningRate = LearningRate.Decaying(0.5, 0) };
    private static readonly double[] AwkwardNumbers =
        [double.NaN, double.PositiveInfinity, double.MaxValue, double.MinValue, 1e200, -1e160, 1e100, double.Epsilon, 1e-300, 0, -1];

    private static readonly Features<int> Table = Features.Tabular(2);

    private static readonly KtdOptions Options = new() { Discount = 0.5 };

    private static readonly Dictionary<string, Func<byte[], IEnumerable<double>>> Users = new()
    {
        ["xktd-factor"] = User(Learner.XktdV(Table, Options), Numbers),
        ["xktd-covariance"] = User(Learner.XktdV(Table, Options with { ProcessNoise = ProcessNoise.Additive(1) }), Numbers),
        ["kalman-prior"] = User(Learner.KtdV(Table, Options), Numbers),
        ["td"] = User(Learner.Td(Table, Gradient, 0.5), state => state.Parameters),
        ["lstd"] = User(Learner.Lstd(Table, new() { Discount = 0.5 }, 1), state => state.Parameters),
    };

    public static TheoryData<string> Names => [.. Users.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void Every_cut_and_every_altered_byte_is_refused(string name)
    {
        var bytes = SnapshotFixtureTests.Fixture(name);
        for (var at = 0; at < bytes.Length; at++)
        {
            Refusal(name, bytes[..at]);
            Refusal(name, Overwrite(bytes, at, [(byte)(bytes[at] ^ (1 << (at % 8)))]));
        }
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void Any_damage_is_refused(string name)
    {
        var bytes = SnapshotFixtureTests.Fixture(name);
        ForAll(Damaged(bytes).Where(damaged => !damaged.SequenceEqual(bytes)), damaged => Refusal(name, damaged));
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void Damage_under_a_new_checksum_is_refused_or_loads_as_a_state_that_never_gives_NaN(string name)
    {
        var (bytes, loaded, refused) = (SnapshotFixtureTests.Fixture(name), 0, 0);
        ForAll(Damaged(bytes[Header..^Checksum]), payload =>
        {
            try
            {
                Assert.All(Users[name](Seal(bytes[..Header], payload)), number => Assert.True(double.IsFinite(number)));
                loaded++;
            }
            catch (KtdException failure) when (failure.Kind == ErrorKind.InvalidSnapshot)
            {
                refused++;
            }
        });
        Assert.True(loaded >= 20 && refused >= 20, $"{loaded} loaded and {refused} were refused.");
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void A_small_file_that_claims_a_large_state_is_refused_before_it_is_allocated(string name)
    {
        var bytes = SnapshotFixtureTests.Fixture(name);
        var ones = Enumerable.Repeat(BitConverter.GetBytes(1.0), name == "td" ? 100 : 40_000).SelectMany(number => number);
        var claim = Seal(bytes[..Header], [.. BitConverter.GetBytes(20_000), .. ones, 1]);
        var allocated = Allocation.Of(() => Assert.Contains("ends too soon", Refusal(name, claim), StringComparison.Ordinal));
        Assert.InRange(allocated, 0, 1_000_000);
    }

    [Fact]
    public void A_refusal_says_what_is_wrong()
    {
        var bytes = SnapshotFixtureTests.Fixture("td");
        byte[] header = bytes[..Header], payload = bytes[Header..^Checksum];
        (string Names, byte[] Bytes)[] faults =
        [
            ("is empty", []),
            ("signature", "episode,state,reward"u8.ToArray()),
            ("cut short", bytes[..^1]),
            ("too long", [.. bytes, 0]),
            ("checksum", Overwrite(bytes, Header, [3])),
            ("version 3", Seal(Overwrite(header, 8, [3]), payload)),
            ("unknown kind", Seal(Overwrite(header, 10, [255]), payload)),
            ("holds an LSTD learner's state", SnapshotFixtureTests.Fixture("lstd")),
            ("not finite", Seal(header, Overwrite(payload, 4, BitConverter.GetBytes(double.NaN)))),
            ("negative", Seal(header, Overwrite(payload, payload.Length - 1, [255]))),
            ("left over", Seal(header, [.. payload, 0])),
        ];
        Assert.All(faults, fault => Assert.Contains(fault.Names, Refusal("td", fault.Bytes), StringComparison.Ordinal));
        Assert.All(faults, fault => Assert.True(Snapshot.TryLoad<TdState>(fault.Bytes).IsFail));
    }

    /// <summary>Loads a state, checks that it saves as the same bytes, and gives its numbers after as many steps as it accepts.</summary>
    private static Func<byte[], IEnumerable<double>> User<TState>(
        ValueLearner<TState, int> learner, Func<TState, IEnumerable<double>> numbers)
        where TState : class, ISavable => bytes =>
    {
        var state = Snapshot.Load<TState>(bytes);
        Assert.Equal(bytes, Snapshot.Save(state));
        Transition<int>[] log = [new(1, 2, 0), new(0, 1, 1), new(1, 2, 1, Ending.Terminated)];
        return numbers(log.Aggregate(state, (last, step) => learner.TryStep(last, step).IfFail(last)));
    };

    private static IEnumerable<double> Numbers(KalmanState state) => [.. state.Belief.Mean, .. state.Belief.Covariance().Cast<double>()];

    private static string Refusal(string name, byte[] bytes)
    {
        var failure = Assert.Throws<KtdException>(() => Users[name](bytes));
        Assert.Equal(ErrorKind.InvalidSnapshot, failure.Kind);
        return failure.Message;
    }

    /// <summary>A run of bytes is replaced by one of another length, or overwritten by noise or by an awkward number.</summary>
    private static Gen<byte[]> Damaged(byte[] bytes)
    {
        var place = Gen.Choose(0, bytes.Length - 1);
        var noise = Gen.Choose(0, 9).SelectMany(count => Gen.Choose(0, 255).Select(value => (byte)value).ArrayOf(count));
        return Gen.OneOf(
            from at in place
            from end in Gen.Choose(at, bytes.Length)
            from run in noise
            select (byte[])[.. bytes[..at], .. run, .. bytes[end..]],
            from at in place from run in noise select Overwrite(bytes, at, run),
            from at in place from number in Gen.Elements(AwkwardNumbers) select Overwrite(bytes, at, BitConverter.GetBytes(number)));
    }

    private static void ForAll(Gen<byte[]> inputs, Action<byte[]> check) =>
        Prop.ForAll(inputs.ToArbitrary(), check)
            .Check(Config.QuickThrowOnFailure.WithMaxTest(3000).WithQuietOnSuccess(true).WithReplay(1, 3));

    private static byte[] Overwrite(byte[] bytes, int at, byte[] run) =>
        [.. bytes[..at].Concat(run).Concat(bytes.Skip(at + run.Length)).Take(bytes.Length)];

    private static byte[] Seal(byte[] header, byte[] payload)
    {
        byte[] content = [.. header, .. payload];
        BinaryPrimitives.WriteInt64LittleEndian(content.AsSpan(12), payload.Length);
        return [.. content, .. SHA256.HashData(content)];
    }
}
