using Ktd.Functional.Tests.Core;

namespace Ktd.Functional.Tests.Summaries;

/// <summary>The code of docs/scaling.md.</summary>
public class ScalingExampleTests
{
    [Fact]
    public void The_examples_agree_with_the_learner()
    {
        var features = Logs.Features("sparse");
        Transition<int>[] january = Logs.Walk(300, seed: 1), february = Logs.Walk(300, seed: 2), today = Logs.Walk(10, seed: 3);

        var learner = Learner.XktdV(features, new KtdOptions { Discount = 0.95 });
        var summariser = learner.Summariser();

        var summary = summariser.FoldParallel(january).Merge(summariser.FoldParallel(february));
        var state = summariser.ToState(summary);          // an ordinary KalmanState
        var latest = learner.Resume(state).Fold(today);   // online learning goes on

        var cautious = Learner.XktdV(features, new KtdOptions { Discount = 0.95, PriorVariance = 0.1, NoiseVariance = 4 });
        var refitted = cautious.Summariser().ToState(summary);

        var safe = summariser.TryToState(summariser.FoldParallel(january)).IfFail(_ => learner.Fold(january));

        Transition<int>[] both = [.. Logs.Truncated(january), .. Logs.Truncated(february)];
        Close.To(learner.Fold([.. both, .. today]).Belief, latest.Belief);
        Close.To(cautious.Fold(both).Belief, refitted.Belief);
        Close.To(learner.Fold(january).Belief, safe.Belief);
    }
}
