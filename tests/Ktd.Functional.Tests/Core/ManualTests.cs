namespace Ktd.Functional.Tests.Core;

/// <summary>The code of docs/library.md.</summary>
public class ManualTests
{
    private static readonly Transition<string>[] Log = [.. Enumerable.Repeat(new Transition<string>("paid", 10, "paid"), 200)];

    [Fact]
    public void A_learner_steps_folds_and_scans()
    {
        var log = Log;
        var learner = Learner.XktdV(Features.Tabular(["trial", "paid"]), new() { Discount = 0.9, PriorVariance = 1e4 });

        var next = learner.Step(learner.Initial, new("trial", 0, "paid"));   // Initial is still valid
        var trained = learner.Resume(next).Fold(log);
        var (mean, std) = learner.Estimate(trained, "paid");
        var curve = learner.Scan(log, every: 50).Select(state => learner.Value(state, "paid"));

        Assert.Equal(100, mean, 0.01);
        Assert.InRange(std, 0.01, 0.2);
        Assert.Equal(4, curve.Count());
    }

    [Fact]
    public void A_failed_fold_can_be_resumed()
    {
        var learner = Learner.KtdV(Features.Tabular(["paid"]), new() { Discount = 0.9 });
        Transition<string>[] log = [.. Log[..3], new("gold", 10, "paid")];
        var saved = Array.Empty<byte>();
        try
        {
            learner.Fold(log);
        }
        catch (FoldException<KalmanState> failure)
        {
            // "Transition 3: The state 'gold' is not one of the model's states: 'paid'."
            saved = Snapshot.Save(failure.LastState);
            Assert.Equal("Transition 3: The state 'gold' is not one of the model's states: 'paid'.", failure.Message);
        }

        Assert.Equal(learner.Fold(Log[..3]), Snapshot.Load<KalmanState>(saved));
    }
}
