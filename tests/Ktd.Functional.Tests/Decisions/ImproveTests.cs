using Ktd.Functional.Environments;
using static Ktd.Functional.Tests.Decisions.DecisionLogs;

namespace Ktd.Functional.Tests.Decisions;

public class ImproveTests
{
    private static readonly Lazy<Improvement> OnThreshold = new(() =>
    {
        var steps = Bandit(1, 3000, x => x < 0.8 ? 0.5 : 0, (x, action) => action == "b" ? (8 * x) - 3 : 0);
        return Decide.Improve(new() { Discount = 0 }, Numbered(steps));
    });

    [Fact]
    public void It_finds_most_of_the_best_offers_gain_and_claims_no_more()
    {
        var best = Offers.BestOffers(0.95);
        var logged = Offers.StartValue(RetentionOffers.LoggedChance, 0.95);
        var bestGain = Offers.StartValue((who, offer) => best[who] == offer ? 1 : 0, 0.95) - logged;

        var found = Decide.Improve(new() { Discount = 0.95, Features = FeatureSpec.Tabular }, OfferLog(OfferSteps(1, 15_000)));

        var gain = Offers.StartValue((who, offer) => found.Policy.Advise(StateOf(who)).BestAction == offer ? 1 : 0, 0.95) - logged;
        Assert.InRange(gain, 0.6 * bestGain, bestGain);
        Assert.InRange(found.Comparison.Policies[0].Gain.Lower, 1e-9, gain);
    }

    [Fact]
    public void It_keeps_to_where_the_log_tried_an_action()
    {
        var policy = OnThreshold.Value.Policy;

        Assert.Equal(["a", "b", "a"], new[] { 0.2, 0.6, 0.9 }.Select(x => policy.Advise(Observation.Of(x)).BestAction));
        Assert.Equal(1.8, policy.Advise(Observation.Of(0.6)).Values["b"], 0.2);
        Assert.Equal(["a"], policy.Advise(Observation.Of(0.9)).Values.Keys);
        Assert.True(OnThreshold.Value.ShowsGain);
    }

    [Fact]
    public void A_lucky_rare_action_is_not_advised()
    {
        var log = Named(Times(100, Move("s", "usual", 0), Move("s", "usual", 1)).Concat(Times(3, Move("s", "rare", 1))));

        Assert.Equal("usual", Decide.Improve(Undiscounted, log).Policy.Advise(Observation.Of("s")).BestAction);
    }

    [Fact]
    public void Codes_in_a_long_chain_are_followed_to_the_reward()
    {
        // The codes are scrambled, and the way on alternates between the actions. Any other step ends with nothing.
        static Observation Code(int place) => Observation.Of(place * 7 % 13);
        static string WayOn(int place) => place % 2 == 0 ? "a" : "b";
        var steps = Enumerable.Range(0, 12).SelectMany(place => Times(
            25,
            new(Code(place), WayOn(place), place == 11 ? 1 : 0, Code(place + 1), place == 11 ? Ending.Terminated : Ending.Truncated),
            new(Code(place), WayOn(place + 1), 0, Code(place), Ending.Terminated)));

        var policy = Decide.Improve(Undiscounted, Numbered(steps)).Policy;

        Assert.All(Enumerable.Range(0, 12), place => Assert.Equal(WayOn(place), policy.Advise(Code(place)).BestAction));
        Assert.Equal(1, policy.Advise(Code(0)).Values["a"], 0.01);
    }

    [Fact]
    public void Where_all_actions_are_equal_it_seldom_claims_a_gain()
    {
        // On the episodes that shaped it, the best of four actions in each of ten states would seem better nearly every time.
        var results = Enumerable.Range(0, 100).Select(seed =>
        {
            var noise = RandomSource.FromSeed(seed);
            var steps = Enumerable.Range(0, 600).Select(i => Move($"s{i % 10}", $"a{i / 10 % 4}", noise.Fork(i).NextGaussian().Value));
            return Decide.Improve(Undiscounted with { Features = FeatureSpec.Tabular }, Named(steps));
        }).ToList();

        Assert.InRange(results.Count(result => result.ShowsGain), 0, 5);
        Assert.All(results, result => Assert.Equal(!result.ShowsGain, result.Comparison.Warnings.Any(w => w.Kind == WarningKind.NoGain)));
    }

    [Fact]
    public void One_unbroken_record_is_enough()
    {
        // Resting earns 1 at once. Working earns nothing, and then 5, so it is worth 5γ/(1 − γ²) = 10/3 for ever.
        var cycle = new[] { Move("home", "rest", 1, "home"), Move("home", "work", 0, "paid"), Move("paid", "rest", 5, "home") };

        var found = Decide.Improve(new() { Discount = 0.5 }, Named(Times(100, cycle)));

        Assert.Equal("work", found.Policy.Advise(Observation.Of("home")).BestAction);
        Assert.Equal(10.0 / 3, found.Comparison.Policies[0].Value.Value, 0.02);
    }

    [Fact]
    public void Being_missing_can_decide_the_action()
    {
        static Transition<Observation, string> Row(double x, string action, double reward) =>
            new(Observation.Of(x), action, reward, Observation.Of(x), Ending.Terminated);
        var log = Numbered(Times(50, Row(1, "a", 1), Row(1, "b", 0), Row(double.NaN, "a", 0), Row(double.NaN, "b", 3)));

        var policy = Snapshot.Load<ImprovedPolicy>(Snapshot.Save(Decide.Improve(Undiscounted, log).Policy));
        var comparison = Decide.Compare(Undiscounted, [new("learned", policy.ToTarget())], log);

        Assert.Equal("b", policy.Advise(Observation.Of(double.NaN)).BestAction);
        Assert.Equal(2, comparison.Policies[0].Value.Value, 1e-9);
        Assert.Equal(WarningKind.Imputed, Assert.Single(comparison.Warnings).Kind);
    }

    [Fact]
    public void A_policy_comes_back_whole_from_its_snapshot()
    {
        var table = Decide.Improve(Undiscounted, Named(Times(20, Move("x", "a", 1), Move("y", "b", -1)))).Policy;

        Assert.All([table, OnThreshold.Value.Policy.WithNotes([new("owner", "é")])], policy =>
            Assert.Equal(policy, Snapshot.Load<ImprovedPolicy>(Snapshot.Save(policy))));
        Assert.NotEqual(table, table.WithNotes([new("owner", "é")]));
    }

    [Fact]
    public void Saved_policies_keep_their_advice()
    {
        // The table is of a log in which x earns 1 by a and y earns −1 by b. The features are of the threshold above.
        var table = Snapshot.Load<ImprovedPolicy>(Fixture("table")).Advise(Observation.Of("y"));
        var features = Snapshot.Load<ImprovedPolicy>(Fixture("features"));

        Assert.Equal("b", table.BestAction);
        Assert.Equal(-1, Assert.Single(table.Values).Value, 1e-4);
        Assert.Equal(["a", "b", "a"], new[] { 0.2, 0.6, 0.9 }.Select(x => features.Advise(Observation.Of(x)).BestAction));
    }

    [Theory]
    [InlineData("table")]
    [InlineData("features")]
    public void A_resealed_snapshot_with_any_byte_changed_is_refused_or_still_advises(string name)
    {
        var whole = Fixture(name);
        var state = name == "table" ? Observation.Of("y") : Observation.Of(0.6);
        var refused = 0;
        for (var place = 0; place < whole.Length - 52; place++)
        {
            var payload = whole[20..^32];
            payload[place] ^= 3;
            var loaded = Snapshot.TryLoad<ImprovedPolicy>(Envelope.Seal(48, writer => writer.Write(payload)));
            refused += loaded.Match(policy => policy.Actions.Contains(policy.Advise(state).BestAction) ? 0 : -whole.Length, _ => 1);
        }

        Assert.InRange(refused, 50, whole.Length);
    }

    private static byte[] Fixture(string name) =>
        File.ReadAllBytes(Path.Combine(AppContext.BaseDirectory, "Fixtures", "decisions", $"{name}.v1.snapshot"));
}
