using Ktd.Functional.Tests.Core;

namespace Ktd.Functional.Tests.Summaries;

/// <summary>The fixtures are version 1 of the format, and must load for ever. Never write them again.</summary>
public class SummarySnapshotTests
{
    private static readonly Features<int> Table = Features.Tabular(8);
    private static readonly LstdOptions LstdOptions = new() { Discount = 0.5, PriorVariance = 1 };

    private static KalmanLearner<int> Xktd => Learner.XktdV(Table, new() { Discount = 0.5 });

    private static ValueLearner<LstdState, int> Lstd => Learner.Lstd(Features.Tabular(2), LstdOptions, 0.5);

    private static ActionLearner<LspiState, int, int> Lspi => Learner.Lspi(Features.Tabular(2).PerAction([0, 1]), LstdOptions);

    /// <summary>Long enough for totals, with truncations since, and stopping in mid-episode: so every part is there.</summary>
    private static IEnumerable<Transition<int>> Cycle(int count) =>
        from i in Enumerable.Range(0, count)
        select new Transition<int>(i % 8, i % 3, (i + 1) % 8, i % 5 == 4 ? Ending.Truncated : Ending.Continuing);

    [Fact]
    public void An_xktd_summary_loads_in_mid_episode()
    {
        var summary = Load<Summary>("xktd-summary");

        Assert.Equal(2_102, summary.Steps);
        var resumed = Xktd.Summariser().Resume(summary).Fold(Cycle(2_104).Skip(2_102));
        Close.To(Xktd.Fold(Cycle(2_104)).Belief, Xktd.Summariser().ToState(resumed).Belief);
    }

    [Fact]
    public void An_lstd_summary_loads_with_its_trace()
    {
        // From 0 to 1 with reward 6: A = I + (1, 0)·(1, −1/2)ᵀ has the rows (2, −1/2) and (0, 1), and b = (6, 0).
        var state = Lstd.Summariser().ToState(Load<Summary>("lstd-summary"));

        Assert.Equal<double>([3, 0], state.Parameters);
        Assert.Equal([0.5, 0.25, 0, 1], state.Inverse);
        Assert.Equal([1.0, 0], state.Trace);
    }

    [Fact]
    public void Lspi_loads_its_samples()
    {
        // Action 1 pays 8 in state 1 and ends, so 2·Q(1, 1) = 8. Action 0 leads there from 0 at weight 1/4: 5·Q(0, 0) = 3 + Q(1, 1)/2.
        var state = Load<LspiState>("lspi");

        Close.To([1, 0, 0, 4], state.Parameters, 1e-14);
        Assert.Equal(Lspi.Fold([new(0, 0, 3, 1) { NoiseVariance = 4 }, new(1, 1, 8, 0, Ending.Terminated)]), state);
    }

    [Fact]
    public void Damage_under_a_valid_checksum_is_refused_or_harmless()
    {
        var summariser = Xktd.Summariser();
        Damage<Summary>("xktd-summary", 10, summary => summariser.ToState(summariser.Step(summary, new(6, 1, 7)).Merge(summary)));
        Damage<Summary>("lstd-summary", 10, summary => Lstd.Summariser().ToState(Lstd.Summariser().Step(summary, new(1, 1, 0))));
        Damage<LspiState>("lspi", 11, state => Lspi.Value(state, 0, 0));
    }

    private static void Damage<TState>(string name, ushort kind, Func<TState, object> use)
        where TState : class, ISavable
    {
        var payload = Fixture(name)[20..^32];
        byte[] Seal(byte[] content) => Envelope.Seal(kind, writer => writer.Write(content));
        Assert.Equal(Fixture(name), Seal(payload));
        for (var i = 0; i < payload.Length; i++)
        {
            Assert.Equal(ErrorKind.InvalidSnapshot, Assert.Throws<KtdException>(() => Snapshot.Load<TState>(Seal(payload[..i]))).Kind);
            foreach (var flip in new byte[] { 1, 0x7F, 0x80 })
            {
                byte[] damaged = [.. payload[..i], (byte)(payload[i] ^ flip), .. payload[(i + 1)..]];
                var failure = Record.Exception(() => use(Snapshot.Load<TState>(Seal(damaged))));
                Assert.True(failure is null or KtdException, $"Byte {i}: {failure}");
            }
        }
    }

    private static TState Load<TState>(string name)
        where TState : class, ISavable
    {
        var state = Snapshot.Load<TState>(Fixture(name));
        Assert.Equal(Fixture(name), Snapshot.Save(state));
        return state;
    }

    private static byte[] Fixture(string name) =>
        File.ReadAllBytes(Path.Combine(AppContext.BaseDirectory, "Fixtures", "summaries", $"{name}.v1.snapshot"));
}
