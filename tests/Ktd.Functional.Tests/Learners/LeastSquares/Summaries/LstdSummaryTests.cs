using Ktd.Functional.Tests.Core;
using MathNet.Numerics.LinearAlgebra;

namespace Ktd.Functional.Tests.Summaries;

[Trait("Category", "Widths")]
public class LstdSummaryTests
{
    private static readonly LstdOptions Options = new() { Discount = 0.9, PriorVariance = 3, NoiseVariance = 0.7 };

    public static TheoryData<string, double> Kinds => new()
    {
        { "small", 1 }, { "dense", 0 }, { "dense", 0.6 },
        { "tabular", 0.6 }, { "tabular", 1 }, { "sparse", 0 }, { "sparse", 0.6 }, { "sparse", 1 },
    };

    [Theory]
    [MemberData(nameof(Kinds))]
    public void A_summary_solves_the_batch_equations(string kind, double lambda)
    {
        var (features, log) = (Logs.Features(kind), Logs.Walk(300, ownVariances: true, jumpRate: 0.03));
        var a = Matrix<double>.Build.DenseIdentity(features.ParameterCount) / 3;
        Vector<double> b = Vector<double>.Build.Dense(features.ParameterCount), trace = b;
        foreach (var t in log)
        {
            var here = Vector<double>.Build.Dense(features.Of(t.State));
            var next = Vector<double>.Build.Dense(features.Of(t.NextState));
            trace += here / (t.NoiseVariance ?? 0.7);
            (a, b) = (a + trace.OuterProduct(here - (t.Ending.Discount(0.9) * next)), b + (t.Reward * trace));
            trace *= t.EndsEpisode ? 0 : 0.9 * lambda;
        }

        var summariser = Learner.Lstd(features, Options, lambda).Summariser();
        var state = summariser.ToState(summariser.Fold(log));

        Close.To(a.Solve(b), state.Parameters);
        Close.To(a.Inverse().ToRowMajorArray(), state.Inverse);
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void Recursive_lstd_goes_on_from_a_refitted_summary_in_mid_episode(string kind, double lambda)
    {
        var log = Logs.Walk(2_510, endRate: 0.01);
        var summary = Learner.Lstd(Logs.Features(kind), Options, lambda).Summariser().Fold(log[..2_500]);
        var learner = Learner.Lstd(Logs.Features(kind), Options with { PriorVariance = 0.5, NoiseVariance = 4 }, lambda);
        var resumed = learner.Resume(learner.Summariser().ToState(summary)).Fold(log[2_500..]);

        Close.To(learner.Fold(log).Parameters, resumed.Parameters);
        Assert.Equal(2_510, resumed.Steps);
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void A_summary_merges_with_a_state(string kind, double lambda)
    {
        var learner = Learner.Lstd(Logs.Features(kind), Options, lambda);
        var (summariser, first, second) = (learner.Summariser(), Logs.Walk(200, seed: 1), Logs.Walk(300, seed: 2));
        var merged = summariser.Fold(first).Merge(summariser.FromState(learner.Fold(second)));

        Close.To(learner.Fold([.. Logs.Truncated(first), .. second]).Parameters, summariser.ToState(merged).Parameters);
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void Steps_snapshots_and_threads_keep_the_bits(string kind, double lambda)
    {
        var summariser = Learner.Lstd(Logs.Features(kind), Options, lambda).Summariser();

        SummaryReducerTests.AssertStepsEqualFold(summariser);
        SummaryReducerTests.AssertResumes(summariser);
        SummaryReducerTests.AssertThreadsAgree(summariser);
    }

    [Fact]
    public void Action_values_equal_recursive_lstd()
    {
        var learner = Learner.LstdSarsa(Logs.Features("small").PerAction([0, 1, 2]), Options, 0.8);
        var (summariser, log) = (learner.Summariser(), Logs.WithActions(Logs.Walk(400), 3));

        Close.To(learner.Fold(log).Parameters, summariser.ToState(summariser.Fold(log)).Parameters);
    }

    [Fact]
    public void Singular_equations_are_refused()
    {
        // A = 1/v + φ·(φ − γφ′) = 1 + 1·(1 − 2).
        var summariser = Learner.Lstd(Features.Raw(1), new() { Discount = 1, PriorVariance = 1 }).Summariser();

        var singular = summariser.Fold([new([1], 1, [2])]);
        Assert.Contains("ill-conditioned", Assert.Throws<KtdException>(() => summariser.ToState(singular)).Message);
    }
}
