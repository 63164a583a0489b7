using Ktd.Functional.Environments;
using static Ktd.Functional.Tests.Decisions.DecisionLogs;
using Step = Ktd.Functional.Transition<Ktd.Functional.Observation, string>;

namespace Ktd.Functional.Tests.Decisions;

public class CompareTests
{
    [Fact]
    public void On_a_table_it_equals_the_online_learner_and_its_summary()
    {
        var steps = OfferSteps(seed: 1, customers: 2000);
        (string, double)[] mostlyCalls = [("call", 0.7), ("none", 0.3)];
        var policy = TargetPolicy.Stochastic((Observation state) => state.Numbers[0] > 2 ? mostlyCalls : [("none", 1)]);
        var features = Features.Tabular(new Subscription().States.Select(StateOf)).PerAction(Offers.Actions);
        var learner = Learner.LstdQ(features, policy, new() { Discount = 0.9, PriorVariance = 1e8 });
        var summed = learner.Summariser().ToState(learner.Summariser().Fold(steps));
        var starts = steps.Where((_, t) => t == 0 || steps[t - 1].EndsEpisode).Select(step => step.State).ToList();

        var result = Decide.Compare(new() { Discount = 0.9, Features = FeatureSpec.Tabular }, [new("p", policy)], OfferLog(steps));

        Assert.All(
            [learner.Fold(steps), summed],
            state => Assert.Equal(starts.Average(start => learner.ValueUnder(policy, state, start)), result.Policies[0].Value.Value, 1e-3));
    }

    [Fact]
    public void The_log_s_own_policy_gains_nothing_and_earns_the_mean_return()
    {
        var steps = OfferSteps(seed: 2, customers: 500, months: 1_000_000);
        var own = NamedPolicy.FromExamples("own", steps.Select(step => (step.State, step.Action)));

        var result = Decide.Compare(Undiscounted with { Features = FeatureSpec.Tabular }, [own], OfferLog(steps));

        Assert.Equal(steps.Sum(step => step.Reward) / 500, result.Logged.Value, 1e-6);
        Assert.Equal(0, result.Policies[0].Gain.Value, 1e-6);
    }

    [Fact]
    public void One_state_gives_the_interval_of_a_mean()
    {
        // 400 rewards of ±1 have a standard error of 0.05.
        var log = Named(Times(200, Move("s", "b", 1), Move("s", "b", -1), Move("s", "a", 5)));

        var value = Decide.Compare(Undiscounted, [Always("b")], log).Policies[0].Value;

        Assert.Equal(0, value.Value, 1e-12);
        Assert.Equal(1.96 * 0.05, value.Upper, 0.002);
    }

    [Fact]
    public void Intervals_cover_a_confounded_nonlinear_bandit()
    {
        // Under always b the mean reward is ∫ 6x² = 2. The log takes b mostly at large x, where its plain mean is 2.8.
        var results = Enumerable.Range(0, 300).Select(seed =>
        {
            var steps = Bandit(seed, 300, x => 0.1 + (0.8 * x), (x, action) => action == "b" ? 6 * x * x : 1);
            return Decide.Compare(new() { Discount = 0 }, [Always("b")], Numbered(steps)).Policies[0].Value;
        }).ToList();

        // Three standard errors on either side of 95%.
        Assert.InRange(results.Count(value => value.Covers(2)), 274, 296);
        Assert.Equal(2, results.Average(value => value.Value), 0.03);
    }

    [Fact]
    public void A_record_s_last_row_counts_though_its_next_state_is_unknown()
    {
        var steps = OfferSteps(seed: 3, customers: 30_000, months: 3)
            .Select(step => step.Ending == Ending.Truncated ? step with { NextState = step.State, NextStateIsUnknown = true } : step);

        var result = Decide.Compare(new() { Discount = 0.9 }, [Always("none")], OfferLog(steps.ToArray()));

        AssertNear(Offers.StartValue(RetentionOffers.LoggedChance, 0.9), result.Logged, widest: 15);
        AssertNear(Offers.StartValue((_, offer) => offer == "none" ? 1 : 0, 0.9), result.Policies[0].Value, widest: 30);
    }

    [Theory]
    [InlineData(3)]
    [InlineData(-3)]
    public void An_action_that_a_region_never_tried_is_not_extrapolated_to_it(double there)
    {
        var steps = Bandit(4, 2000, x => x < 0.5 ? 0.5 : 0, (_, _) => 0);

        var result = Decide.Compare(new() { Discount = 0 }, [Always("b"), Always("a")], Numbered(steps));

        Assert.Equal(0.5, result.Policies[0].Unsupported, 0.05);
        Assert.True(result.Policies[0].Value.Covers(there / 2));
        Assert.InRange(result.Policies[1].Value.Width(), 0, 0.2);
        Assert.Contains("'b'", Assert.Single(result.Warnings, warning => warning.Kind == WarningKind.WeakSupport).Message);
    }

    [Fact]
    public void Two_equal_rewards_are_not_taken_for_certainty()
    {
        var log = Named(Times(100, Move("s", "a", 0), Move("s", "a", 1)).Concat(Times(2, Move("s", "b", 1))));

        var policy = Decide.Compare(Undiscounted, [Always("b")], log).Policies[0];

        Assert.Equal(1, policy.Unsupported, 1e-12);
        Assert.True(policy.Gain.Covers(0));
    }

    [Fact]
    public void Propensities_show_a_hidden_confounder_and_correct_it()
    {
        // The action does nothing. The log gave b to the lucky, whom the state does not show.
        Step Row(string action, double luck) => Move("s", action, luck);
        var steps = Times(200, [.. Times(4, Row("b", 1)), Row("a", 1), Row("b", 0), .. Times(4, Row("a", 0))]).ToArray();
        var propensities = steps.Select(step => step.Action == "b" == (step.Reward == 1) ? 0.8 : 0.2);

        var result = Decide.Compare(Undiscounted with { Propensities = propensities }, [Always("b")], Named(steps));
        var honest = Decide.Compare(Undiscounted with { Propensities = steps.Select(_ => 0.5) }, [Always("b")], Named(steps));

        Assert.Equal(0.8, result.Policies[0].Value.Value, 1e-9);
        Assert.Equal(0.5, result.Policies[0].DoublyRobust!.Value.Value, 1e-9);
        Assert.Equal(WarningKind.Disagreement, Assert.Single(result.Warnings).Kind);
        Assert.Empty(honest.Warnings);
    }

    [Fact]
    public void A_state_that_forgets_the_past_is_noticed()
    {
        // The middle state hides whether 100 comes at once or after two more steps, and each start leads to only one of those.
        var late = Times(50, Move("far", "a", 0, "mid"), Move("mid", "a", 0, "mid"), Move("mid", "a", 0, "mid"), Move("mid", "a", 100));

        var result = Decide.Compare(new() { Discount = 0.5 }, [], Named(late));

        Assert.Contains(result.Warnings, warning => warning.Message.Contains("own returns average 12.5", StringComparison.Ordinal));
    }

    [Fact]
    public void A_policy_that_never_ends_earns_nothing_more_or_is_refused()
    {
        TransitionLog Log(double waiting) => Named(Times(30, Move("s", "wait", waiting, "s"), Move("s", "go", 1)));

        Assert.Equal(0, Decide.Compare(Undiscounted, [Always("wait")], Log(0)).Policies[0].Value.Value, 1e-12);
        var refusal = Assert.Throws<KtdException>(() => Decide.Compare(Undiscounted, [Always("wait")], Log(-1)));
        Assert.Contains("'wait' cannot be valued", refusal.Message);
    }

    [Fact]
    public void One_try_that_changed_nothing_is_not_an_endless_loop()
    {
        var log = Named(Times(30, Move("s", "a", 1)).Concat([Move("s", "b", 1, "s"), Move("s", "a", 1)]));

        var result = Decide.Compare(Undiscounted, [Always("b")], log);

        Assert.Equal(result.Logged.Value, result.Policies[0].Value.Value, 1e-9);
        Assert.Contains(result.Warnings, warning => warning.Kind == WarningKind.WeakSupport);
    }

    [Fact]
    public void A_count_stands_for_that_many_episodes_and_a_step_may_have_its_own_discount()
    {
        Step[] episodes = [Move("s", "b", 0, "t") with { Discount = 0.25 }, Move("t", "b", 8), Move("s", "b", 1), Move("s", "a", 0)];

        var counted = Decide.Compare(Undiscounted, [Always("b")], Named(episodes.Select(step => step with { Weight = 20 })));
        var repeated = Decide.Compare(Undiscounted, [Always("b")], Named(Times(20, episodes)));

        Assert.Equal(1.5, counted.Policies[0].Value.Value, 1e-9);
        Assert.Equal(repeated.Policies[0].Value.Upper, counted.Policies[0].Value.Upper, 1e-9);
    }

    [Fact]
    public void A_text_column_that_the_features_cannot_hold_is_named()
    {
        var log = Named(Enumerable.Range(0, 1000).Select(id => Move($"user {id}", id % 2 == 0 ? "a" : "b", id % 3)));

        var warning = Assert.Single(Decide.Compare(Undiscounted, [Always("b")], log).Warnings);

        Assert.Contains("Column 'state' has too many values", warning.Message);
    }

    [Fact]
    public void The_manual_s_code_compares_and_improves()
    {
        var log = OfferLog(OfferSteps(seed: 6, customers: 1000));

        var options = new DecisionOptions { Discount = 0.99 };
        var calls = TargetPolicy.Deterministic((Observation state) => state.Numbers[0] >= 3 ? "call" : "none");
        var gain = Decide.Compare(options, [new("calls", calls)], log).Policies[0].Gain;
        var advice = Decide.Improve(options, log).Policy.Advise(Observation.Of([5], ["pro"]));

        var truth = Offers.StartValue((who, offer) => offer == (who.Seats >= 3 ? "call" : "none") ? 1 : 0, 0.99);
        AssertNear(truth - Offers.StartValue(RetentionOffers.LoggedChance, 0.99), gain, widest: 1000);
        Assert.Equal(advice.Values.Values.Max(), advice.Values[advice.BestAction]);
    }

    [Fact]
    public void Departures_name_where_a_rule_differs_from_the_log()
    {
        var steps = Bandit(5, 1000, _ => 0.1, (_, _) => 0);
        var rule = TargetPolicy.Deterministic((Observation state) => state.Numbers[0] > 0.7 ? "b" : "a");

        var first = Decide.Compare(new() { Discount = 0 }, [new("rule", rule)], Numbered(steps)).Policies[0].Departures[0];

        Assert.Matches(@"^x > 0\.(69|7)", first.Where);
        Assert.Equal(("b", "a", steps.Count(step => step.State.Numbers[0] > 0.7)), (first.Action, first.LoggedAction, first.Rows));
    }

    [Fact]
    public void Bad_input_is_refused_with_its_cause()
    {
        var log = Named(Times(20, Move("s", "a", 1)));
        var half = TargetPolicy.Stochastic<Observation, string>(_ => [("a", 0.5)]);
        string Refusal(DecisionOptions options, NamedPolicy policy, TransitionLog given) =>
            Assert.Throws<KtdException>(() => Decide.Compare(options, [policy], given)).Message;

        Assert.Contains("has none", Refusal(Undiscounted, Always("a"), TransitionLog.Of([new Transition<string>("s", 1, "s")])));
        Assert.Contains("nothing in the log terminates", Refusal(Undiscounted, Always("a"), Named(Times(9, Move("s", "a", 1, "s")))));
        Assert.Contains("there are 1 propensities", Refusal(Undiscounted with { Propensities = [1] }, Always("a"), log));
        Assert.Contains("transition 1 is 0", Refusal(Undiscounted with { Propensities = new double[20] }, Always("a"), log));
        Assert.Contains("covers none", Refusal(Undiscounted, new("p", TargetPolicy.Table([(Observation.Of("t"), "a", 1.0)])), log));
        Assert.Contains("sum to 0.5", Refusal(Undiscounted, new("p", half), log));
        Assert.Contains("must be a count", Refusal(Undiscounted, Always("a"), Named(Times(9, Move("s", "a", 1) with { Weight = 0.5 }))));
    }
}
