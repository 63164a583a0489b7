using static Ktd.Functional.Properties.Samples;

namespace Ktd.Functional.Properties;

public class OffPolicyProperties
{
    private static readonly ActionFeatures<double[], int> Dense = Features.Raw(3).PerAction([0, 1, 2]);

    private static readonly TargetPolicy<double[], int> Mixed =
        TargetPolicy.Stochastic((double[] state) => state[0] > 0 ? [(0, 0.3), (2, 0.7)] : new[] { (1, 1.0) });

    [Fact]
    public void Lstd_gives_a_target_policy_its_exact_values() =>
        Law.Verify(OffPolicyLaws.All((features, policy, discount) => Learner.LstdQ(features, policy, Weak(discount))), Trials());

    [Fact]
    public void A_learner_that_follows_another_policy_breaks_both_laws()
    {
        var other = TargetPolicy.Always<int, int>(0);
        var laws = OffPolicyLaws.All((features, _, discount) => Learner.LstdQ(features, other, Weak(discount)));

        Assert.All(laws, law => Assert.Contains("and should have", law.Check()?.Reason));
    }

    [Fact]
    public void Its_summaries_obey_their_laws()
    {
        var learner = Learner.LstdQ(Dense, Mixed, new() { Discount = 0.5, PriorVariance = 0.2 });
        Law.Verify(SummaryLaws.All(learner, learner.Summariser(), Generate.Logs(Generate.Vectors(3), Dense)), Trials());
    }

    [Fact]
    public void Its_filter_is_a_lawful_reducer()
    {
        var learner = Learner.FixedPointQ(Dense, Mixed, new() { Discount = 0.9 });
        var logs = Generate.Logs(Generate.Vectors(3), Dense);
        Law.Verify([ReducerLaws.StepIsPure(learner, logs), ReducerLaws.FoldEqualsSteps(learner, logs)], Trials());
    }

    private static LstdOptions Weak(double discount) => new() { Discount = discount, PriorVariance = 1e7 };
}
