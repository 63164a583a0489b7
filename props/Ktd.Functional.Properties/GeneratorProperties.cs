using FsCheck;
using FsCheck.Fluent;
using FsCheck.Xunit;

namespace Ktd.Functional.Properties;

public class GeneratorProperties
{
    private static readonly Arbitrary<int> States = Generate.Elements([0, 1, 2, 3]);
    private static readonly ActionModel<int, int> Table =
        Features.Tabular(4).PerAction([0, 1, 2]).WithLegalActions(state => state == 0 ? [2] : [0, 1]);

    [Fact]
    public void Logs_and_episodes_stay_whole_chained_and_legal_as_they_shrink()
    {
        static bool IsLegal(int state, int action) => Table.LegalActions(state).Contains(action);
        static bool Joins(Transition<int, int> step, Transition<int, int> next) =>
            step.EndsEpisode || (step.NextState, step.NextAction) == (next.State, next.Action);
        static bool IsValid(Transition<int, int>[] log) =>
            log is [] or [.., { EndsEpisode: true }]
            && log.All(step => IsLegal(step.State, step.Action) && IsLegal(step.NextState, step.NextAction))
            && Enumerable.Range(1, Math.Max(log.Length - 1, 0)).All(i => Joins(log[i - 1], log[i]));

        AssertThroughShrinks(Generate.Logs(States, Table), IsValid);
        AssertThroughShrinks(Generate.Episodes(States, Table), episode => IsValid(episode) && episode.Count(step => step.EndsEpisode) == 1);
    }

    [Fact]
    public void Vectors_stay_in_their_box_as_they_shrink() =>
        AssertThroughShrinks(Generate.Vectors([new(2.5, 3.5), new(-1e-3, 0)]), x => x is [>= 2.5 and <= 3.5, >= -1e-3 and <= 0]);

    [Fact]
    public void Shrinking_ends_at_the_plainest_value()
    {
        Assert.Equal(Belief.Isotropic([0, 0, 0], 1), Plainest(Generate.Beliefs(3)));
        Assert.Equal(new KtdOptions { Discount = 1, PriorVariance = 1 }, Plainest(Generate.Options(3)));
        Assert.Equal(new Transition<int>(0, 0, 0), Plainest(Generate.Transitions(States)) with { Ending = Ending.Continuing });
        Assert.Equal([new(0, 0, 0, Ending.Terminated)], Plainest(Generate.Episodes(States)));
        Assert.Empty(Plainest(Generate.Logs(States)));
    }

    [Fact]
    public void Logs_cover_every_ending_and_both_kinds_of_noise()
    {
        var steps = Generate.Logs(States).Generator.Sample(50, new Rnd(1), 10).SelectMany(log => log);
        Assert.Equal(6, steps.Select(step => (step.Ending, step.NoiseVariance is null)).Distinct().Count());
    }

    [Fact]
    public void The_seed_decides_the_cases()
    {
        static List<double> Cases(long seed)
        {
            List<double> cases = [];
            Law.ForAll("Recorded", Generate.Numbers(0, 1), number =>
            {
                cases.Add(number);
                return null;
            }).Verify(20, seed);
            return cases;
        }

        Assert.Equal(20, Cases(1).Count);
        Assert.Equal(Cases(1), Cases(1));
        Assert.NotEqual(Cases(1), Cases(2));
    }

    [Fact]
    public void A_generator_that_fails_is_not_a_pass()
    {
        var failing = Arb.From(Gen.Fresh<int>(() => throw new InvalidOperationException()));
        Assert.ThrowsAny<Exception>(() => Law.ForAll("Unreached", failing, _ => null).Check());
    }

    [Fact]
    public void An_endless_case_is_shown_in_part()
    {
        var endless = Arb.From(Gen.Constant(Enumerable.InfiniteSequence(1, 0)));
        Assert.EndsWith("1, 1, …]", Law.ForAll("Never", endless, _ => "Always fails.").Check()?.ToString());
    }

    [Fact]
    public void Empty_ranges_are_refused()
    {
        Assert.Throws<KtdException>(() => Generate.Numbers(1, 0));
        Assert.Throws<KtdException>(() => Generate.Numbers(0, double.NaN));
        Assert.Throws<KtdException>(() => Generate.Elements<int>([]));
    }

    [Property(MaxTest = 10, Replay = "1,1")]
    public Property A_law_runs_as_an_FsCheck_property() => KalmanLaws.TransformIsExact(UnscentedTransform.Default, 3).ToProperty();

    private static void AssertThroughShrinks<T>(Arbitrary<T> cases, Func<T, bool> isValid) =>
        Law.ForAll("Valid", cases, value => cases.Shrinker(value).Append(value).All(isValid) ? null : "Not so.").Verify(30);

    private static T Plainest<T>(Arbitrary<T> cases) =>
        Assert.IsType<T>(Law.ForAll("Never", cases, _ => "Always fails.").Check()?.Counterexample);
}
