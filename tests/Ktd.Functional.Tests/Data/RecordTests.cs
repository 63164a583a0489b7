namespace Ktd.Functional.Tests.Data;

public sealed class RecordTests
{
    private static readonly FitOptions Lstd = new() { Discount = 1, Algorithm = Algorithm.Lstd, PriorVariance = 1e9 };

    private static readonly RecordLayout<Month, int> Customers = RecordLayout.Keyed((Month row) => row.Customer)
        .Time(row => row.Date).Reward(row => row.Fee).Terminated(row => row.Churned).State("plan", row => row.Plan);

    private static readonly Observation Basic = Observation.Of("basic");

    [Fact]
    public void Records_in_any_order_become_values_in_a_few_lines()
    {
        var rows = Table(3).Reverse().ToList();

        var layout = RecordLayout.Keyed((Month row) => row.Customer)
            .Time(row => row.Date)
            .Reward(row => row.Fee)
            .Terminated(row => row.Churned)
            .State("plan", row => row.Plan);
        var model = FittedModel.Fit(new FitOptions { Discount = 1 }, layout.Log(rows));
        var values = model.PredictLast(layout, rows);

        Assert.Equal(1000, values.Count);
        Assert.Equal(100, values[999].Value, 1.0);
        Assert.Equal(values[999], model.Predict(layout.StateOf(rows[0])));
        Assert.Equal(model, FittedModel.Fit(new FitOptions { Discount = 1 }, layout.Log(Table(3))));
    }

    [Fact]
    public void Resuming_on_a_table_that_has_grown_counts_nothing_twice()
    {
        var first = Snapshot.Load<FittedModel>(Snapshot.Save(FittedModel.Fit(Lstd, Customers.Log(Table(2)))));
        var grown = first.Resume(Customers.Log(Table(3)));

        Assert.Equal(1000 + 900 + 810, grown.Steps);
        Assert.Equal(100, grown.Predict(Basic).Value, 1e-4);
        Assert.Equal(grown, first.Resume(Customers.Log(Table(3).Where(row => row.Date.Month == 3))));
        Assert.IsType<Refusal.NoTransitions>(Assert.Throws<KtdException>(() => grown.Resume(Customers.Log(Table(3)))).Refusal);
    }

    [Fact]
    public void Earlier_months_and_other_customers_are_new()
    {
        var march = FittedModel.Fit(Lstd, Customers.Log(Table(3).Where(row => row.Date.Month == 3)));
        var others = Table(3).Select(row => row with { Customer = row.Customer + 5000 });

        Assert.Equal(2710, march.Resume(Customers.Log(Table(3))).Steps);
        Assert.Equal(810 + 2710, march.Resume(Customers.Log(others)).Steps);
    }

    [Fact]
    public void Episodes_and_steps_that_are_numbered_afresh_are_new()
    {
        var layout = RecordLayout.Keyed(((int Episode, int Step, double Reward) row) => row.Episode)
            .Time(row => row.Step).Reward(row => row.Reward).Terminated(row => row.Step == 2).State("step", row => row.Step);
        TransitionLog Run(int seed) => layout.Log(Enumerable.Range(0, 30).Select(i => (i / 3, i % 3, Math.Sin(seed * i))));

        Assert.Equal(60, FittedModel.Fit(Lstd, Run(1)).Resume(Run(2)).Steps);
    }

    [Fact]
    public void A_model_of_more_episodes_than_it_marks_still_leaves_out_what_it_has_learned()
    {
        const int Many = History.MostMarks + 10_000;
        var model = FittedModel.Fit(Lstd, Customers.Log(Table(1, Many)));

        Assert.True(model.Content.History.IsSample);
        Assert.Equal(Many + (Many * 9 / 10), model.Resume(Customers.Log(Table(2, Many))).Steps);
        var mixed = Table(1, 200).Concat(Table(1, 200).Select(row => row with { Customer = -1 - row.Customer }));
        Assert.Contains("mixes new rows", Assert.Throws<KtdException>(() => model.Resume(Customers.Log(mixed))).Message);
    }

    [Fact]
    public void A_merge_remembers_its_parts_and_warns_of_an_overlap()
    {
        var even = FittedModel.Fit(Lstd, Customers.Log(Table(2).Where(row => row.Customer % 2 == 0)));
        var odd = even.Refit(Customers.Log(Table(2).Where(row => row.Customer % 2 == 1)));
        var merged = FittedModel.Merge(even, odd);

        Assert.Equal(2710, merged.Resume(Customers.Log(Table(3))).Steps);
        Assert.DoesNotContain(merged.Warnings, warning => warning.Message.Contains("same times"));
        Assert.Contains(FittedModel.Merge(merged, odd).Warnings, warning => warning.Message.Contains("same times"));
    }

    [Fact]
    public void A_model_refuses_logs_and_models_whose_steps_are_of_another_kind()
    {
        var plain = FittedModel.Fit(Lstd, Customers.Log(Table(2)));
        var perWeek = FittedModel.Fit(Lstd, Customers.Per(TimeLength.Week).Log(Table(2)));
        Action[] misuses =
        [
            () => perWeek.Resume(Customers.Log(Table(3))),
            () => perWeek.Refit(Customers.Per(TimeLength.Day).Log(Table(3))),
            () => perWeek.Evaluate(Customers.Log(Table(3))),
            () => FittedModel.Merge(plain, perWeek),
        ];
        Assert.All(misuses, misuse => Assert.Contains("per week of elapsed time", Assert.Throws<KtdException>(misuse).Message));
    }

    [Fact]
    public void A_tenure_is_that_many_periods()
    {
        var layout = RecordLayout.Keyed((int id) => id).Tenure(id => 5 + (id % 11)).Reward(_ => 10).Terminated(id => id % 4 == 0);
        var ids = Enumerable.Range(0, 200).ToList();
        var model = FittedModel.Fit(Lstd, layout.State("plan", _ => "basic").Log(ids));

        Assert.Equal(10.0 * ids.Sum(id => 5 + (id % 11)) / 50, model.Predict(Basic).Value, 1e-4);
        var aging = RecordLayout.Keyed((int id) => id).Tenure(id => 2, "age").Reward(_ => 1).Log([7]);
        Assert.Equal("0>1 1>2", string.Join(' ', Steps.Of(aging).Select(step => $"{step.State}>{step.NextState}")));
    }

    [Fact]
    public void What_cannot_be_a_log_says_why()
    {
        var nameless = RecordLayout.Keyed((int _) => new object()).Reward(id => id).State("x", id => id);
        (Action Use, string Cause)[] faults =
        [
            (() => Steps.Of(Customers.Weight(row => 1 - row.Customer).Log(Table(1))), "Record 2: The weight is -1"),
            (() => Steps.Of(nameless.Log([1])), "no text of its own"),
            (() => RecordLayout.Keyed((int id) => id).State("x", id => id).Log([1]), "no reward"),
            (() => Customers.Per(TimeLength.Of(2)).Log([]), "are numbers"),
            (() => Customers.Every(TimeLength.Week).Until(3).Log([]), "a date for dates"),
            (() => Customers.Tenure(_ => 1).Log([]), "takes no time"),
        ];
        Assert.All(faults, fault => Assert.Contains(fault.Cause, Assert.Throws<KtdException>(fault.Use).Message));
    }

    [Fact]
    public void A_saved_model_keeps_its_times_and_what_it_has_learned()
    {
        var saved = File.ReadAllBytes(Path.Combine(AppContext.BaseDirectory, "Fixtures", "fitting", "history.v2.snapshot"));
        var model = Snapshot.Load<FittedModel>(saved);

        Assert.Equal(saved, Snapshot.Save(model));
        Assert.Equal(10 + 9, model.Steps);
        Assert.Equal(10 + 9 + 9, model.Resume(Customers.Per(TimeLength.Month).Log(Table(3, 10))).Steps);
    }

    /// <summary>Each month, a tenth of the customers who are left leave.</summary>
    private static IEnumerable<Month> Table(int months, int customers = 1000)
    {
        var first = 0;
        for (var month = 1; month <= months; month++)
        {
            var leaving = (customers - first) / 10;
            for (var customer = first; customer < customers; customer++)
            {
                yield return new(customer, new(2025, month, 1), "basic", 10m, customer < first + leaving);
            }

            first += leaving;
        }
    }

    private sealed record Month(int Customer, DateOnly Date, string Plan, decimal Fee, bool Churned);
}
