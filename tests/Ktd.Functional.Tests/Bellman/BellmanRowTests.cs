namespace Ktd.Functional.Tests.Bellman;

public class BellmanRowTests
{
    private static readonly Transition<int> Marked =
        new(0, 3, 1, Ending.Truncated) { NoiseVariance = 6, Discount = 0.25, Weight = 4, NextStateIsUnknown = true };

    [Fact]
    public void Every_conversion_keeps_all_that_a_transition_carries()
    {
        var step = Marked with { NextStates = MixtureOf((1, 0.5), (2, 0.5)) };
        var controlled = step.WithAction('a').WithNextAction('b').Map(state => state + 1);
        Transition<int>[] returned =
        [
            step.Map(state => state + 1).Map(state => state - 1),
            controlled.WithoutActions().Map(state => state - 1),
            controlled.OverPairs().Map(pair => pair.Item1 - 1),
        ];

        Assert.Equal('b', controlled.NextAction);
        Assert.All(returned, copy => Assert.Equal(Marked, copy with { NextStates = null }));
        Assert.All(returned, copy => Assert.Equal([(1, 0.5), (2, 0.5)], copy.NextStates!.Outcomes.ToArray()));
    }

    [Fact]
    public void Own_terms_replace_the_settings_and_termination_overrules_the_discount()
    {
        Assert.Equal(new(3, 0.25, 4, 1.5, true, Ending.Truncated), StepTerms.Of(Marked, 0.9, 2));
        Assert.Equal(new(3, 0.9, 1, 2, false, Ending.Continuing), StepTerms.Of(new Transition<int>(0, 3, 1), 0.9, 2));
        Assert.Equal(0, StepTerms.Of(Marked with { Ending = Ending.Terminated }, 0.9, 2).Discount);
        Assert.Equal(0, StepTerms.Of(Marked with { Discount = 0 }, 0.9, 2).Discount);
    }

    [Theory]
    [InlineData(1.5, 1, "discount must lie in [0, 1], but is 1.5")]
    [InlineData(double.NaN, 1, "discount must lie in [0, 1], but is NaN")]
    [InlineData(0.5, 0, "weight must be positive")]
    [InlineData(0.5, double.PositiveInfinity, "weight must be positive")]
    public void A_bad_discount_or_weight_is_refused(double discount, double weight, string message)
    {
        var failure = Assert.Throws<KtdException>(() => StepTerms.Of(Marked with { Discount = discount, Weight = weight }, 0.9, 2));
        Assert.Equal(ErrorKind.InvalidInput, failure.Kind);
        Assert.Contains(message, failure.Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(3)]
    [InlineData(50)]
    public void The_next_features_are_the_mean_over_a_mixture(int states)
    {
        var row = new BellmanRow();
        row.Load(Features.Tabular(states), Marked with { NextStates = MixtureOf((0, 0.5), (2, 0.25), (2, 0.125)) }, 0.9, 1);
        var next = new double[states];
        row.NextFeatures.AddTo(next, 1);
        Assert.Equal([0.5, 0, 0.375, .. new double[states - 3]], next);
    }

    private static Mixture<int> MixtureOf(params (int State, double Probability)[] outcomes)
    {
        var mixture = new Mixture<int>();
        Array.ForEach(outcomes, outcome => mixture.Add(outcome.State, outcome.Probability));
        return mixture;
    }
}
