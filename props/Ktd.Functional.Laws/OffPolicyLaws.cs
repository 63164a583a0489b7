using FsCheck;
using static System.FormattableString;
using Step = Ktd.Functional.Transition<int, int>;

namespace Ktd.Functional.Laws;

/// <summary>Makes a learner of a policy's action values, with this discount and a prior that is too weak to matter.</summary>
public delegate ActionLearner<TState, int, int> OffPolicyLearner<TState>(
    ActionFeatures<int, int> features, TargetPolicy<int, int> policy, double discount);

/// <summary>What a least-squares learner of a target policy's values must give on tables. Tolerances are absolute.</summary>
public static class OffPolicyLaws
{
    private const int StateCount = 4;
    private const double Discount = 0.8;

    private static readonly int[] States = [.. Enumerable.Range(0, StateCount)];
    private static readonly int[] Actions = [0, 1, 2];
    private static readonly ActionFeatures<int, int> Table = Features.Tabular(StateCount).PerAction(Actions);

    private static Arbitrary<Step[]> Logs => Generate.Logs(Generate.Elements(States), Table);

    /// <summary>The laws of this class.</summary>
    public static IReadOnlyList<Law> All<TState>(OffPolicyLearner<TState> create, double tolerance = 1e-4) =>
        [AgreesWithStateValues(create, tolerance), EqualsEmpiricalModel(create, tolerance)];

    /// <summary>For the policy that takes each action as often as the log did, the values of the states are the log's own.</summary>
    public static Law AgreesWithStateValues<TState>(OffPolicyLearner<TState> create, double tolerance = 1e-4) =>
        Law.ForAll("On-policy, it agrees with the state values", Logs, generated =>
        {
            var log = Unweighted(generated);
            var policy = TargetPolicy.Stochastic((int state) => Behaviour(log, state));
            var learner = create(Table, policy, Discount);
            var learned = learner.Fold(log);
            var expected = FixedPoint(values => Array.ConvertAll(States, state => Mean(log.Where(step => step.State == state), values)));
            return Apart(state => learner.ValueUnder(policy, learned, state), expected, tolerance);
        });

    /// <summary>Any policy's values are those of the model in which an action leads to each of its logged outcomes alike.</summary>
    public static Law EqualsEmpiricalModel<TState>(OffPolicyLearner<TState> create, double tolerance = 1e-4) =>
        Law.ForAll("On tables, it solves the empirical model", Generate.Both(Generate.Seeds, Logs), test =>
        {
            var log = Unweighted(test.Item2);
            var policy = TargetPolicy.Stochastic((int state) => RandomChances(RandomSource.FromSeed(test.Item1).Fork(state)));
            var learner = create(Table, policy, Discount);
            var learned = learner.Fold(log);
            var outcomes = log.ToLookup(step => (step.State, step.Action));
            double Value(int state, double[] values) =>
                policy.Probabilities(state).Sum(choice => choice.Probability * Mean(outcomes[(state, choice.Action)], values));

            var expected = FixedPoint(values => Array.ConvertAll(States, state => Value(state, values)));
            return Apart(state => learner.ValueUnder(policy, learned, state), expected, tolerance);
        });

    private static Step[] Unweighted(Step[] log) =>
        Array.ConvertAll(log, step => new Step(step.State, step.Action, step.Reward, step.NextState, step.Ending));

    private static IEnumerable<(int, double)> Behaviour(Step[] log, int state)
    {
        var taken = log.Where(step => step.State == state).Select(step => step.Action).DefaultIfEmpty(Actions[0]).ToList();
        return taken.CountBy(action => action).Select(entry => (entry.Key, entry.Value / (double)taken.Count));
    }

    private static IEnumerable<(int, double)> RandomChances(RandomSource random)
    {
        var weights = Array.ConvertAll(Actions, action => 0.01 + random.Fork(action).NextDouble().Value);
        return Actions.Select(action => (action, weights[action] / weights.Sum()));
    }

    /// <summary>The mean of r + γ·V(s′) over some steps. With none it is the prior's 0.</summary>
    private static double Mean(IEnumerable<Step> steps, double[] values) =>
        steps.Select(step => step.Reward + (step.Ending == Ending.Terminated ? 0 : Discount * values[step.NextState]))
            .DefaultIfEmpty()
            .Average();

    /// <summary>Value iteration, which shares no code with least squares. After 120 sweeps, γ has left 2e-12 of the first error.</summary>
    private static double[] FixedPoint(Func<double[], double[]> sweep) =>
        Enumerable.Range(0, 120).Aggregate(new double[StateCount], (values, _) => sweep(values));

    private static string? Apart(Func<int, double> actual, double[] expected, double tolerance) =>
        States.Where(state => !(Math.Abs(actual(state) - expected[state]) <= tolerance))
            .Select(state => Invariant($"State {state} has the value {actual(state)}, and should have {expected[state]}."))
            .FirstOrDefault();
}
