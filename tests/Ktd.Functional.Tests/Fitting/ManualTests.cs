using Ktd.Functional.Environments;

namespace Ktd.Functional.Tests.Fitting;

/// <summary>The code in docs/auto.md.</summary>
public class ManualTests
{
    [Fact]
    public void A_log_becomes_values_in_a_few_lines()
    {
        IEnumerable<Transition<Observation>> transitions = Logs.Customers(300), later = Logs.Customers(300, seed: 2);

        Column[] columns = [new("plan", ColumnKind.Text), new("seats")];
        var model = FittedModel.Fit(new FitOptions { Discount = 0.95 }, TransitionLog.Of(columns, transitions));
        var answer = model.Predict(Observation.Of(numbers: [2], texts: ["pro"]));  // Value, Std, Lower, Upper, Warnings
        var check = model.Evaluate(TransitionLog.Of(columns, later));              // Error, ConstantError, Skill, Bins, Drift
        var saved = Snapshot.Save(model);

        Assert.InRange(new Subscription().Values(0.95)[new("pro", 2)], answer.Lower, answer.Upper);
        Assert.True(check.Skill > 0);
        Assert.Equal(model, Snapshot.Load<FittedModel>(saved));
    }
}
