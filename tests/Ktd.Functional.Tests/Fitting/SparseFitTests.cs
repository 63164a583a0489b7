namespace Ktd.Functional.Tests.Fitting;

using Ktd.Functional.Tests.Core;
using static Ktd.Functional.Tests.Fitting.Logs;

public class SparseFitTests
{
    private static readonly RandomChain Chain = new(2000, discount: 0.9, endRate: 0.1);

    private static readonly FitOptions Table = new()
    {
        Discount = 0.9,
        Algorithm = Algorithm.Lstd,
        Features = FeatureSpec.Tabular,
        PriorMean = 10,
        PriorVariance = 100,
    };

    /// <summary>Each state steps up and down once, so the equations are tridiagonal, and Thomas's algorithm solves them directly.</summary>
    [Fact]
    public void A_slow_chain_of_ten_thousand_states_matches_a_direct_solve()
    {
        const int Size = 10_000;
        const double Ridge = 1e-10;
        static Observation Named(int state) => Observation.Of($"s{state}");
        static Transition<Observation> Move(int from, int to) =>
            new(Named(from), from % 7, Named(Math.Clamp(to, 0, Size - 1)), to == Size ? Ending.Terminated : Ending.Truncated);
        var steps = Enumerable.Range(0, Size).SelectMany(state => new[] { Move(state, state - 1), Move(state, state + 1) });

        var model = FittedModel.Fit(Table with { Discount = 1, PriorMean = 0, PriorVariance = 1 / Ridge }, LogOf([.. steps]));

        var (carry, direct) = (new double[Size], new double[Size]);
        for (var i = 0; i < Size; i++)
        {
            carry[i] = 1 / (2 + Ridge - (i == 0 ? 1 : carry[i - 1]));
            direct[i] = carry[i] * ((2 * (i % 7)) + (i == 0 ? 0 : direct[i - 1]));
        }

        for (var i = Size - 2; i >= 0; i--)
        {
            direct[i] += carry[i] * direct[i + 1];
        }

        Close.To(direct, Enumerable.Range(0, Size).Select(state => model.Predict(Named(state)).Value), 1e-7);
    }

    /// <summary>The circle earns for ever, and the prior is too weak to show in the sums.</summary>
    [Fact]
    public void Equations_that_do_not_converge_are_an_error()
    {
        var circle = Chain.States.Select((state, i) => new Transition<Observation>(state, i % 3, Chain.States[(i + 1) % 2000]));
        var log = LogOf([new(Observation.Of("end"), 0, Observation.Of("end"), Ending.Terminated), .. circle]);

        Refuses("did not converge", () => FittedModel.Fit(Table with { Discount = 1, PriorVariance = 1e30 }, log));
    }

    [Theory]
    [InlineData(0, 700)]
    [InlineData(0.7, 700)]
    [InlineData(1, 9000)]
    public void Resuming_in_mid_episode_equals_one_fit_whether_the_table_was_dense_or_sparse(double lambda, int from)
    {
        var options = Table with { Lambda = lambda };
        var steps = Chain.Walk(15_000, seed: 1).ToList();
        var cut = steps.FindIndex(from, step => !step.EndsEpisode) + 1;
        var first = Snapshot.Load<FittedModel>(Snapshot.Save(FittedModel.Fit(options, LogOf(steps[..cut]))));

        var resumed = first.Resume(LogOf(steps[cut..]));

        Assert.Equal(from > 1000, first.State.Plan.IsSparse);
        Close.To(FittedModel.Fit(options, LogOf(steps)).Mean, resumed.Mean);
        Assert.InRange(Chain.Score(resumed).Coverage, 0.92, 1);
    }

    [Theory]
    [InlineData("tabular")]
    [InlineData("hashed:20000")]
    public void Shards_fitted_like_one_model_merge_into_one_fit(string features)
    {
        TransitionLog[] shards = [Chain.Log(500, seed: 1), Chain.Log(9000, seed: 2), Chain.Log(9000, seed: 3)];
        var options = Table with { Features = FeatureSpec.Parse(features) };
        var template = FittedModel.Fit(options, shards[0]);

        var merged = FittedModel.Merge([.. shards.Select(shard => template.Refit(shard))]);

        Close.To(FittedModel.Fit(options, shards).Mean, merged.Mean, 1e-8);
        Assert.Equal(merged, Snapshot.Load<FittedModel>(Snapshot.Save(merged)));
        Assert.InRange(Chain.Score(merged).Coverage, 0.92, 1);
    }

    [Fact]
    public void A_weight_counts_as_that_many_copies_in_the_values_and_their_intervals()
    {
        var steps = Chain.Walk(8000, seed: 1, longest: 1).ToList();

        var weighted = FittedModel.Fit(Table, LogOf([.. steps.Select(step => step with { Weight = 4 })]));

        var repeated = FittedModel.Fit(Table, LogOf([.. steps, .. steps, .. steps, .. steps]));
        Close.To(repeated.Mean, weighted.Mean);
        Assert.InRange(Chain.Score(weighted).HalfWidth / Chain.Score(repeated).HalfWidth, 0.9, 1.1);
    }

    [Fact]
    public void A_log_of_several_portions_gives_the_values_of_one()
    {
        var model = FittedModel.Fit(Table with { Lambda = 0.5 }, Chain.Log(10_000, seed: 1));
        var plan = model.State.Plan;
        var steps = Chain.Walk(10_000, seed: 1).Select(step => step.WithAction(TransitionLog.NoAction));
        var log = new SparseLog(plan.Basis, [steps], plan.Discount, plan.NoiseVariance, 10_000) { PortionEntries = 5000 };

        Close.To(model.Mean, new SparseLearner(plan).Learn(null, log, continues: false).Parameters.All);
    }

    [Fact]
    public void Action_values_equal_those_of_a_table_of_pairs()
    {
        var walk = Chain.Walk(8000, seed: 1).ToList();
        string ActionAt(int step) => step % 3 == 0 ? "a" : "b";
        var acted = walk.Select((step, t) => step.WithAction(ActionAt(t)).WithNextAction(ActionAt(t + 1))).ToList();
        Observation Pair(Observation state, int step) => Observation.Of($"{state} {ActionAt(step)}");
        var paired = walk.Select((step, t) => step with { State = Pair(step.State, t), NextState = Pair(step.NextState, t + 1) }).ToList();

        var ofActions = FittedModel.Fit(Table with { Algorithm = Algorithm.LstdSarsa }, TransitionLog.Of(RandomChain.Columns, acted));
        var ofPairs = FittedModel.Fit(Table, LogOf(paired));

        Close.To(
            paired[..200].Select(step => ofPairs.Predict(step.State).Value),
            acted[..200].Select(step => ofActions.Predict(step.State, step.Action).Value));
    }

    [Fact]
    public void Auto_gives_each_of_many_states_its_own_value()
    {
        var random = new Random(1);
        var visits = Enumerable.Range(0, 8000).Select(_ => random.Next(2000)).ToList();
        var log = LogOf([.. visits.Select(s => new Transition<Observation>(Chain.States[s], s % 2, Chain.States[s], Ending.Terminated))]);

        var model = FittedModel.Fit(new() { Discount = 1 }, log);

        Assert.All(visits.Distinct(), state => Assert.Equal(state % 2, model.Predict(Chain.States[state]).Value, 1e-3));
        Assert.Equal(model.Mean.AsEnumerable(), FittedModel.Fit(model.Options, log).Mean);
    }

    /// <summary>The values' own deviation is 1.3. The longer log has under four visits to a state in its sample.</summary>
    [Theory]
    [InlineData(2000, 40_000, 1)]
    [InlineData(30_000, 600_000, 20)]
    public void Auto_bootstraps_a_large_table_from_cut_off_records(int size, int steps, int longest)
    {
        var chain = new RandomChain(size, discount: 0.8, endRate: 0);

        var model = FittedModel.Fit(new() { Discount = 0.8 }, chain.Log(steps, seed: 1, longest));

        var (error, coverage, _) = chain.Score(model);
        Assert.Equal(FeatureSpec.Tabular, model.Options.Features);
        Assert.InRange(error, 0, 0.5);
        Assert.InRange(coverage, 0.92, 0.995);
    }

    /// <summary>A value is a region's effect, a plan's, and a part of its own. Each has a deviation of about 1, as the noise has.</summary>
    [Fact]
    public void Auto_shrinks_rare_states_toward_what_their_columns_predict()
    {
        var random = new Random(1);
        double Draw() => 3.5 * (random.NextDouble() - 0.5);
        double[] effects = [.. Enumerable.Range(0, 120).Select(_ => Draw())];
        Observation[] states = [.. Enumerable.Range(0, 3600).Select(s => Observation.Of($"region {s / 60}", $"plan {s % 60}"))];
        double[] values = [.. Enumerable.Range(0, 3600).Select(s => effects[s / 60] + effects[60 + (s % 60)] + Draw())];
        var steps = Enumerable.Range(0, 10_000).Select(_ => random.Next(3600))
            .Select(s => new Transition<Observation>(states[s], values[s] + Draw(), states[s], Ending.Terminated)).ToList();
        var log = TransitionLog.Of([new("region", ColumnKind.Text), new("plan", ColumnKind.Text)], steps);

        var model = FittedModel.Fit(new() { Discount = 1 }, log);

        var table = FittedModel.Fit(new() { Discount = 1, Features = FeatureSpec.Tabular }, log);
        var (error, coverage, _) = RandomChain.Score(model, states, values);
        Assert.Equal(FeatureSpec.Pooled, model.Options.Features);
        Assert.InRange(error, 0, Math.Min(0.65, 0.9 * RandomChain.Score(table, states, values).Error));
        Assert.InRange(coverage, 0.92, 1);
    }

    [Fact]
    public void Hashing_tells_values_apart_and_warns_when_it_has_too_few_parameters()
    {
        var log = Chain.Log(20_000, seed: 1);
        var options = Table with { PriorVariance = 1e4 };

        var roomy = FittedModel.Fit(options with { Features = FeatureSpec.Hashed(16_000) }, log);
        var crowded = FittedModel.Fit(options with { Features = FeatureSpec.Hashed(1600) }, log);

        var table = FittedModel.Fit(options, log);
        Observation[] seen = [.. Chain.Walk(500, seed: 1).Select(step => step.State)];
        Close.To(seen.Select(state => table.Predict(state).Value), seen.Select(state => roomy.Predict(state).Value), 1e-3);
        Assert.False(roomy.Warnings.Warns(WarningKind.Intervals));
        Assert.Contains(crowded.Warnings, warning => warning.Message.Contains("too many for hashed:1600", StringComparison.Ordinal));
    }

    [Fact]
    public void A_Kalman_learner_refuses_a_huge_table_and_names_what_takes_it()
    {
        var options = Table with { Features = FeatureSpec.Hashed(1_000_000) };
        var log = Chain.Log(100, seed: 1);

        Refuses("lstd takes them all", () => FittedModel.Fit(options with { Algorithm = Algorithm.XktdV }, log));
        Assert.Equal(1_000_000, FittedModel.Fit(options with { Algorithm = Algorithm.Td }, log).Mean.Length);
    }

    [Fact]
    public void A_table_is_in_ordinal_order_whatever_its_texts()
    {
        string[] texts = ["", "\0", "a", "a\0", "ab", "abcdefgh", "abcdefghi", "abcdefgha", "ÿ", "ÿa", "Āb", "Ăa", "日本", "aĀz", "aĂa"];
        var states = Array.ConvertAll(texts, text => Observation.Of($"id-{text}"));
        new Random(1).Shuffle(states);

        Assert.Equal(states.Order(Observation.Order).ToArray(), StateTable.InOrder([.. states]));
    }

    [Fact]
    public void Keys_are_equal_only_where_their_states_are()
    {
        string[] texts = ["", "\0", "a", "\0a", "aÿ", "þ", "fourteen chars", "fourteen charz", "fifteen letters", "Fifteen letters"];
        double[] numbers = [0, -0.0, 1, -1, 0.5, 4294967297, 1e300];
        Observation[] states =
        [
            .. texts.Select(text => Observation.Of(text)),
            .. texts.SelectMany(first => texts.Select(second => Observation.Of(first, second))),
            .. texts.SelectMany(text => numbers.Select(number => Observation.Of([number], [text]))),
        ];

        var pairs = states.SelectMany(one => states.Select(other => (One: one, Other: other)));
        Assert.All(pairs, pair => Assert.Equal(pair.One == pair.Other, new LookupKey<Observation>(pair.One).Equals(new(pair.Other))));
    }

    private static TransitionLog LogOf(List<Transition<Observation>> steps) => TransitionLog.Of(RandomChain.Columns, steps);
}
