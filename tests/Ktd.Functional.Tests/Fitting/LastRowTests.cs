using Ktd.Functional.Tests.Core;
using MathNet.Numerics.Statistics;
using static Ktd.Functional.Tests.Fitting.Logs;

namespace Ktd.Functional.Tests.Fitting;

/// <summary>A record's last row counts, whether its episode terminated or went on.</summary>
public class LastRowTests
{
    private static readonly Column[] Plan = [new("plan", ColumnKind.Text)];
    private static readonly FitOptions Exact = new() { Discount = 1, Algorithm = Algorithm.Lstd, PriorVariance = 1e9 };

    /// <summary>
    /// Of 100 trial rows 20 leave, and half of the others become paid, as the 60 that are followed up show. Of 100 paid rows 10 leave.
    /// So paid is worth 10/0.1 = 100, and trial V = 1 + 0.8·(V + 100)/2.
    /// </summary>
    private static readonly TimeStep<Observation>[] TwoMonths =
    [
        .. Records(10, Left("trial")),
        .. Records(10, Row("trial"), Left("trial")),
        .. Records(20, Row("trial"), Stayed("trial")),
        .. Records(30, Row("trial"), Stayed("paid")),
        .. Records(10, Row("paid"), Left("paid")),
        .. Records(25, Row("paid"), Stayed("paid")),
    ];

    [Fact]
    public void A_table_gives_the_values_of_its_empirical_model()
    {
        var model = FittedModel.Fit(Exact, TransitionLog.OfSteps(Plan, TwoMonths));

        Assert.Equal(200, model.Steps);
        Assert.Equal(100, Value(model, "paid"), 1e-5);
        Assert.Equal(41 / 0.6, Value(model, "trial"), 1e-5);
    }

    [Fact]
    public void Paired_steps_count_their_last_rows_unless_those_hold_placeholders()
    {
        var zeroed = TwoMonths.Select(step => step.Ending == Ending.Truncated ? step with { Reward = 0 } : step);

        var counted = FittedModel.Fit(Exact, TransitionLog.Of(Plan, TwoMonths.ToTransitions()));
        var ignored = FittedModel.Fit(Exact, TransitionLog.Of(Plan, zeroed.ToTransitions()));

        Assert.Equal(100, Value(counted, "paid"), 1e-5);
        Assert.Equal(FittedModel.Fit(Exact, TransitionLog.Of(Plan, zeroed.ToTransitions().ToList())), ignored);
    }

    [Theory]
    [MemberData(nameof(NamedFitTests.Named), MemberType = typeof(NamedFitTests))]
    public void Every_learner_takes_the_expected_next_state(Algorithm algorithm)
    {
        // Every row of a that is followed up leads to b, so the table must teach what the whole transitions do.
        Observation a = Observation.Of("a"), b = Observation.Of("b");
        TimeStep<Observation, string>[] rows = [new(a, "go", 1), new(b, "go", 5, Ending.Terminated), new(a, "go", 2, Ending.Truncated)];
        Transition<Observation, string>[] whole =
        [
            new(a, "go", 1, b),
            new(b, "go", 5, b, Ending.Terminated),
            new Transition<Observation, string>(a, "go", 2, b, Ending.Truncated).WithNextAction("go"),
        ];
        var options = new FitOptions { Discount = 0.9, Algorithm = algorithm };

        var model = FittedModel.Fit(options, TransitionLog.OfSteps(Plan, [.. rows, .. rows]));

        Close.To(FittedModel.Fit(options, TransitionLog.Of(Plan, [.. whole, .. whole])).Mean, model.Mean, 1e-9);
        Assert.Equal(model, Snapshot.Load<FittedModel>(Snapshot.Save(model)));
    }

    [Fact]
    public void One_later_month_borrows_the_moves_that_the_model_has_kept()
    {
        var saved = Snapshot.Load<FittedModel>(Snapshot.Save(FittedModel.Fit(Exact, TransitionLog.OfSteps(Plan, TwoMonths))));
        TimeStep<Observation>[] month = [.. Records(40, Left("trial")), .. Records(60, Stayed("trial"))];

        var resumed = saved.Resume(TransitionLog.OfSteps(Plan, month));
        var evaluation = saved.Evaluate(TransitionLog.OfSteps(Plan, month));

        Assert.Equal(300, resumed.Steps);
        Assert.Equal(36 / 0.65, Value(resumed, "trial"), 1e-5);
        Assert.Equal(100, evaluation.Transitions);
        Assert.Equal((41 / 0.6) - (1 + (0.6 * ((41 / 0.6) + 100) / 2)), evaluation.Bias, 1e-5);
    }

    [Fact]
    public void With_no_move_to_borrow_a_state_stays_and_the_fit_says_so()
    {
        var model = FittedModel.Fit(Exact, TransitionLog.OfSteps(Plan, [.. Records(10, Left("paid")), .. Records(90, Stayed("paid"))]));

        Assert.Equal(100, Value(model, "paid"), 1e-5);
        Assert.True(model.Warnings.Warns(WarningKind.HeavyTruncation));
    }

    [Fact]
    public void A_move_is_carried_over_to_a_state_that_no_donor_was_in()
    {
        // The age rises by 1, the size halves and the region stays.
        Observation State(int age, double size, string region) => Observation.Of([age, size], [region]);
        var donors = Enumerable.Range(0, 40).Select(i =>
            new Donor(new(State(i % 5, Math.Sin(i), "north"), "", State((i % 5) + 1, Math.Sin(i) / 2, "north"), "", 0.7), 1));
        var last = new Transition<Observation, string>(State(9, 3, "south"), "", 0, default, Ending.Truncated);

        var completed = new Successors(donors, withActions: false).Complete(last with { NextStateIsUnknown = true });

        var outcomes = completed.NextStates!.States.Outcomes.ToArray();
        Assert.Equal(1, outcomes.Sum(outcome => outcome.Probability), 1e-12);
        Assert.Equal(0.7, completed.Discount!.Value, 1e-12);
        Assert.All(outcomes, outcome => Assert.Equal((10, "south"), (outcome.Node.Numbers[0], outcome.Node.Texts[0])));
        Assert.All(outcomes, outcome => Assert.Equal(1.5, outcome.Node.Numbers[1], 1e-6));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Intervals_allow_for_the_luck_of_the_few_moves_that_were_seen(bool byResuming)
    {
        // Only 200 rows of a show whether it leads to 0 or to 10, so 1,000 more that do not must not narrow its interval.
        var draws = Enumerable.Range(0, 200).Select(i => i % 2 == 0 ? 0.0 : 10).ToList();
        var seen = draws.SelectMany(end => Records(1, Row("a") with { Reward = 0 }, Left($"to {end}") with { Reward = end }));
        var unseen = Records(200, Stayed("a") with { Reward = 0 }).ToList();
        var model = FittedModel.Fit(Exact, TransitionLog.OfSteps(Plan, [.. seen, .. Records(byResuming ? 1 : 5, [.. unseen])]));
        for (var month = 1; byResuming && month < 5; month++)
        {
            model = model.Resume(TransitionLog.OfSteps(Plan, unseen));
        }

        var prediction = model.Predict(Observation.Of("a"));

        var standardError = (prediction.Upper - prediction.Lower) / 2 / 1.96;
        Assert.InRange(standardError / (draws.StandardDeviation() / Math.Sqrt(200)), 0.97, 1.05);
    }

    [Fact]
    public void Auto_finds_the_values_of_continuous_states_from_three_rows_of_each_record()
    {
        var world = new Wander { Slope = 1, IsTable = true, Episodes = 2000, Length = 3 }.World();

        var model = FittedModel.Fit(new() { Discount = world.Discount }, world.Log(0));

        // Dropping the last rows of those who stayed would raise the hazard by half, and cost about 1 at every state.
        Assert.InRange(world.Score(model).Error, 0, 0.5);
    }

    private static double Value(FittedModel model, string plan) => model.Predict(Observation.Of(plan)).Value;

    private static TimeStep<Observation> Row(string plan) => new(Observation.Of(plan), plan == "paid" ? 10 : 1);

    private static TimeStep<Observation> Left(string plan) => Row(plan) with { Ending = Ending.Terminated };

    private static TimeStep<Observation> Stayed(string plan) => Row(plan) with { Ending = Ending.Truncated };

    private static IEnumerable<TimeStep<Observation>> Records(int count, params TimeStep<Observation>[] rows) =>
        Enumerable.Repeat(rows, count).SelectMany(record => record);
}
