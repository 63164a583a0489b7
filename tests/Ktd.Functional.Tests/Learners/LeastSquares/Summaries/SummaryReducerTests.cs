namespace Ktd.Functional.Tests.Summaries;

[Trait("Category", "Widths")]
public class SummaryReducerTests
{
    public static TheoryData<string, double?> Kinds => Logs.Kinds();

    [Theory]
    [MemberData(nameof(Kinds))]
    public void Fold_equals_repeated_steps_and_a_step_leaves_its_input_alone(string kind, double? lambda) =>
        AssertStepsEqualFold(Logs.Learner(kind, lambda).Summariser());

    [Theory]
    [MemberData(nameof(Kinds))]
    public void A_fold_resumes_from_a_snapshot_bit_for_bit(string kind, double? lambda) =>
        AssertResumes(Logs.Learner(kind, lambda).Summariser());

    [Theory]
    [MemberData(nameof(Kinds))]
    public void Any_number_of_threads_gives_the_bits_of_a_plain_fold(string kind, double? lambda) =>
        AssertThreadsAgree(Logs.Learner(kind, lambda).Summariser());

    [Theory]
    [MemberData(nameof(Kinds))]
    public void Ending_the_episode_truncates_it(string kind, double? lambda)
    {
        var (summariser, log) = (Logs.Learner(kind, lambda).Summariser(), Logs.Walk(60));

        Assert.Equal(summariser.Fold(Logs.Truncated(log)), summariser.EndEpisode(summariser.Fold(log)));
        Assert.NotEqual(summariser.Fold(log[..^1]), summariser.Fold([.. log[..^2], log[^1]]));
    }

    [Fact]
    public void No_transitions_give_the_empty_summary_and_the_prior()
    {
        var learner = Logs.Learner("small", 1);
        var summariser = learner.Summariser();

        Assert.Equal(Summary.Empty, summariser.FoldParallel([], 2));
        Assert.Equal(Summary.Empty, Snapshot.Load<Summary>(Snapshot.Save(summariser.Fold([]))));
        Assert.Equal(learner.Initial, summariser.ToState(Summary.Empty));
    }

    internal static void AssertStepsEqualFold(Reducer<Summary, Transition<int>> summariser)
    {
        // The steps cross the end of the first batch.
        var log = Logs.Walk(2_200, ownVariances: true, jumpRate: 0.02);
        var start = summariser.Fold(log[..2_000]);
        var stepped = log[2_000..].Aggregate(start, summariser.Step);
        var scanned = summariser.Resume(start).Scan(log[2_000..]).ToArray();

        Assert.Equal(Snapshot.Save(summariser.Fold(log)), Snapshot.Save(stepped));
        Assert.Equal(stepped, scanned[^1]);
        Assert.Equal(summariser.Fold(log[..2_000]), start);
        Assert.Equal(summariser.Fold(log[..2_040]), scanned.Single(summary => summary.Steps == 2_040));
    }

    internal static void AssertResumes(Reducer<Summary, Transition<int>> summariser)
    {
        var log = Logs.Walk(4_200, endRate: 0.02);
        Assert.All([37, 2_048, 2_100], cut =>
        {
            var reloaded = Snapshot.Load<Summary>(Snapshot.Save(summariser.Fold(log[..cut])));
            Assert.Equal(summariser.Fold(log), summariser.Resume(reloaded).Fold(log[cut..]));
        });
    }

    internal static void AssertThreadsAgree<TState>(Summariser<TState, Transition<int>> summariser)
        where TState : class
    {
        Transition<int>[][] logs =
            [
                Logs.Walk(9_000, ownVariances: true, jumpRate: 0.02),
                Logs.Walk(8_192, endRate: 0),
                Logs.Walk(7_000, endRate: 0.0005),
                Logs.Walk(10),
            ];
        foreach (var log in logs)
        {
            var plain = Snapshot.Save(summariser.Fold(log));
            Assert.All([2, 5], threads => Assert.Equal(plain, Snapshot.Save(summariser.FoldParallel(log, threads))));
        }
    }
}
