using Ktd.Functional;
using Ktd.Functional.Environments;

namespace Examples;

/// <summary>Learns to balance a pendulum while acting on it. An episode ends with a fall, or after 500 steps.</summary>
internal static class ControlOnline
{
    public static void Run()
    {
        var pendulum = new Pendulum();
        var learner = Learner.KtdQ(pendulum.Features, new() { Discount = 0.95, PriorVariance = 1000 });
        var turns = pendulum.Learn(learner, Policy.Thompson(learner), RandomSource.FromSeed(1), episodes: 100, maxSteps: 500);
        var trained = turns.Last().State;

        var greedy = Policy.Greedy(learner);
        foreach (var state in new[] { learner.Initial, trained })
        {
            (int, RandomSource) Choose(double[] at, RandomSource random) => greedy.Choose(state, at, random);
            var steps = pendulum.Transitions(Choose, RandomSource.FromSeed(2), episodes: 10, maxSteps: 500);
            Console.WriteLine($"It balances for {steps.Count() / 10} steps, having learned from {state.Steps}");
        }
    }
}
