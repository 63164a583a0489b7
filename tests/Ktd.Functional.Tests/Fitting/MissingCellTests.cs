using static Ktd.Functional.Tests.Fitting.Logs;

namespace Ktd.Functional.Tests.Fitting;

public class MissingCellTests
{
    private static readonly FitOptions Linear = new() { Discount = 1, Algorithm = Algorithm.Lstd, PriorVariance = 1e5 };

    [Theory]
    [InlineData(Algorithm.Auto)]
    [InlineData(Algorithm.Lstd)]
    public void Being_missing_gets_a_value_of_its_own_and_is_counted(Algorithm algorithm)
    {
        var options = algorithm == Algorithm.Auto ? new() { Discount = 1 } : Linear;

        var model = Snapshot.Load<FittedModel>(Snapshot.Save(FittedModel.Fit(options, Steps(600, hasGaps: true).AsLog())));

        Assert.Equal(Mixed, model.Columns);
        Assert.Equal(6, model.Predict(Observation.Of([3], ["pro"])).Value, 1e-3);
        Assert.Equal(50, model.Predict(Observation.Of([double.NaN], ["pro"])).Value, 1e-3);
        Assert.Equal(-4, model.Predict(Observation.Of([3], [null!])).Value, 1e-3);
        Assert.True(model.Predict(Observation.Of([3], [null!])).Warnings.Warns(WarningKind.Imputed));
        string[] counts = [.. model.Warnings.Where(warning => warning.Kind == WarningKind.Imputed).Select(w => w.Message.Split('.')[0])];
        Assert.Equal(["Column 'seats' is missing in 120 states", "Column 'plan' is missing in 200 states"], counts);
    }

    [Fact]
    public void Resuming_merging_and_evaluating_fill_in_as_the_first_fit_did()
    {
        var log = Steps(600, hasGaps: true).AsLog();
        var model = FittedModel.Fit(Linear, log);
        var gap = Observation.Of([double.NaN], ["pro"]);

        var evaluation = model.Evaluate(log);

        Assert.Equal(50, model.Resume(log).Predict(gap).Value, 1e-3);
        Assert.Equal(50, FittedModel.Merge(model, model.Refit(Steps(90, hasGaps: true).AsLog())).Predict(gap).Value, 1e-3);
        Assert.Equal(0, evaluation.Error, 1e-3);
        Assert.True(evaluation.Warnings.Warns(WarningKind.Imputed));
        Assert.Contains(gap, evaluation.States.Select(state => state.State));
    }

    [Fact]
    public void A_number_that_was_never_missing_could_be_anywhere_in_its_range()
    {
        var model = FittedModel.Fit(Linear, Steps(700, hasGaps: false).AsLog());

        var prediction = model.Predict(Observation.Of([double.NaN], ["pro"]));

        Assert.Equal(6, prediction.Value, 1e-3);
        Assert.True(prediction.Lower <= 0.001 && prediction.Upper >= 11.999);
        Assert.True(model.Resume(Steps(20, hasGaps: true).AsLog()).Warnings.Warns(WarningKind.Imputed));
    }

    [Fact]
    public void Episodes_run_on_through_missing_cells_that_first_come_late_in_a_long_log()
    {
        double[] Cell(int episode) => [episode < 51_000 ? 1 : double.NaN];
        var steps = Enumerable.Range(0, 52_000).SelectMany(i =>
            new Transition<double[]>[] { new([0], 0, Cell(i)), new(Cell(i), i < 51_000 ? 1 : 53, [], Ending.Terminated) });

        var model = FittedModel.Fit(Linear, TransitionLog.Of(steps));

        Assert.Equal(52_000, model.Episodes);
        Assert.Equal(53, model.Predict(Observation.Of(double.NaN)).Value, 1e-3);
        Assert.Equal(2, model.Predict(Observation.Of(0)).Value, 1e-3);
    }

    /// <summary>A seat earns 2, but a row without seats earns 50, and one without a plan 10 less.</summary>
    private static IEnumerable<Transition<Observation>> Steps(int count, bool hasGaps) => Enumerable.Range(0, count).Select(i =>
    {
        var seats = hasGaps && i % 5 == 0 ? double.NaN : i % 7;
        var plan = hasGaps && i % 3 == 0 ? null : "pro";
        var reward = (double.IsNaN(seats) ? 50 : 2 * seats) - (plan is null ? 10 : 0);
        return new Transition<Observation>(Observation.Of([seats], [plan!]), reward, default, Ending.Terminated);
    });
}
