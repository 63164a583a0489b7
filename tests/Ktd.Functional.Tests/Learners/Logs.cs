using MathNet.Numerics.LinearAlgebra;

namespace Ktd.Functional.Tests.Learners;

/// <summary>Seeded logs over three-dimensional states and two actions, with every kind of ending.</summary>
internal static class Logs
{
    public const double Discount = 0.9;

    public static readonly Features<double[]> Raw = Features.Raw(3);

    public static readonly ActionFeatures<double[], int> PerAction = Raw.PerAction([0, 1]);

    /// <summary>A terminated step's next state is NaN, so a learner that looks at it fails.</summary>
    public static Transition<double[], int>[] WithActions(int count, int seed = 1)
    {
        var random = new Random(seed);
        (double[] State, int Action) Draw() => ([.. Enumerable.Range(0, 3).Select(_ => random.NextDouble() - 0.3)], random.Next(2));

        var log = new Transition<double[], int>[count];
        var here = Draw();
        for (var i = 0; i < count; i++)
        {
            var next = Draw();
            var ending = random.Next(12) switch { 0 => Ending.Terminated, 1 => Ending.Truncated, _ => Ending.Continuing };
            var nextState = ending == Ending.Terminated ? [double.NaN] : next.State;
            log[i] = new(here.State, here.Action, (4 * random.NextDouble()) - 1, nextState, ending);
            log[i] = ending == Ending.Terminated ? log[i] : log[i].WithNextAction(next.Action);
            here = ending == Ending.Continuing ? next : Draw();
        }

        return log;
    }

    public static Transition<double[]>[] OfStates(int count, int seed = 1) =>
        [.. WithActions(count, seed).Select(step => step.WithoutActions())];

    /// <summary>The log with φ(s, a) written out as its states.</summary>
    public static Transition<double[]>[] OfPairs(IEnumerable<Transition<double[], int>> log) =>
    [
        .. log.Select(step => new Transition<double[]>(
            Block(step.State, step.Action), step.Reward, step.HasNextAction ? Block(step.NextState, step.NextAction) : [], step.Ending)),
    ];

    public static double[] Block(double[] state, int action) => action == 0 ? [.. state, 0, 0, 0] : [0, 0, 0, .. state];

    public static Vector<double> Phi(double[] features) => Vector<double>.Build.DenseOfArray(features);

    /// <summary>γ·φ(s′), or zero after termination.</summary>
    public static Vector<double> DiscountedNext(this Transition<double[]> step) =>
        step.Ending == Ending.Terminated ? Vector<double>.Build.Dense(step.State.Length) : Discount * Phi(step.NextState);

    /// <summary>γ·max Q(s′, b) over the given actions, or zero after termination.</summary>
    public static double DiscountedBest(this Transition<double[], int> step, Vector<double> theta, params int[] actions) =>
        step.Ending == Ending.Terminated ? 0 : Discount * actions.Max(action => Phi(Block(step.NextState, action)) * theta);
}
