using Ktd.Functional.Tests.Core;
using MathNet.Numerics.LinearAlgebra;
using Walks = Ktd.Functional.Tests.Summaries.Logs;

namespace Ktd.Functional.Tests.Learners;

/// <summary>Transitions with their own discounts, weights and expected next states, against the equations written out.</summary>
public class OwnTermsTests
{
    public static TheoryData<string, double, double> Kinds => new()
    {
        { "small", 0.9, 0 }, { "small", 0.9, 0.6 }, { "small", 0, 0.6 }, { "tabular", 0.9, 1 }, { "sparse", 0.9, 1 }, { "sparse", 0, 1 },
    };

    [Theory]
    [MemberData(nameof(Kinds))]
    public void Lstd_and_its_summary_solve_the_batch_equations(string kind, double discount, double lambda)
    {
        var (features, log) = (Walks.Features(kind), Varied(5000));
        var matrix = Matrix<double>.Build.DenseIdentity(features.ParameterCount) / 3;
        var rewards = Vector<double>.Build.Dense(features.ParameterCount);
        var trace = rewards.Clone();
        foreach (var step in log)
        {
            var (here, next, gamma) = Written(features, step, discount);
            trace += here * (step.Weight ?? 1) / 0.7;
            matrix += trace.OuterProduct(here - (gamma * next));
            rewards += trace * step.Reward;
            trace *= step.EndsEpisode ? 0 : gamma * lambda;
        }

        var learner = Learner.Lstd(features, new() { Discount = discount, PriorVariance = 3, NoiseVariance = 0.7 }, lambda);
        var summariser = learner.Summariser();
        var midway = Array.FindIndex(log, 2500, step => step is { EndsEpisode: false, Discount: > 0 }) + 1;
        var halfSummed = summariser.ToState(summariser.Fold(log[..midway]));
        Close.To(matrix.Solve(rewards), learner.Fold(log).Parameters);
        Close.To(matrix.Solve(rewards), summariser.ToState(summariser.Fold(log)).Parameters);
        Close.To(matrix.Solve(rewards), learner.Resume(halfSummed).Fold(log[midway..]).Parameters);
        Assert.Equal(summariser.Fold(log), summariser.FoldParallel(log, threads: 2));
        Close.To(matrix.Solve(rewards), SolveSparse(features, log, discount, lambda, midway));
    }

    /// <summary>Generalised least squares, with the covariance of the noise uₜ − γₜλ·uₜ₊₁ written out.</summary>
    [Theory]
    [MemberData(nameof(Kinds))]
    public void A_Kalman_summary_is_generalised_least_squares(string kind, double discount, double lambda)
    {
        var (features, log) = (Walks.Features(kind), Varied(200));
        var design = Matrix<double>.Build.Dense(log.Length, features.ParameterCount);
        var noise = Matrix<double>.Build.Dense(log.Length, log.Length);
        double Variance(int t) => 0.7 / (log[t].Weight ?? 1);
        for (var t = 0; t < log.Length; t++)
        {
            var (here, next, gamma) = Written(features, log[t], discount);
            design.SetRow(t, here - (gamma * next));
            noise[t, t] = Variance(t == 0 || log[t - 1].EndsEpisode ? t : t - 1) + (Math.Pow(gamma * lambda, 2) * Variance(t));
            if (!log[t].EndsEpisode && t + 1 < log.Length)
            {
                noise[t, t + 1] = noise[t + 1, t] = -gamma * lambda * Variance(t);
            }
        }

        var weighted = noise.Solve(design).Transpose();
        var precision = (weighted * design) + (Matrix<double>.Build.DenseIdentity(features.ParameterCount) / 3);
        var expected = precision.Solve(weighted * Vector<double>.Build.DenseOfEnumerable(log.Select(step => step.Reward)));
        var options = new KtdOptions { Discount = discount, PriorVariance = 3, NoiseVariance = 0.7 };
        var summariser = Learner.XktdV(features, options, lambda).Summariser();
        Close.To(expected, summariser.ToState(summariser.Fold(log)).Belief.Mean);
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void Gradient_learners_follow_each_discount_and_expected_next_state(string kind, double discount, double lambda)
    {
        var features = Walks.Features(kind);
        var log = Array.ConvertAll(Varied(300), step => step with { Weight = null });
        var direct = Vector<double>.Build.Dense(features.ParameterCount);
        var (residual, trace) = (direct.Clone(), direct.Clone());
        foreach (var step in log)
        {
            var (here, next, gamma) = Written(features, step, discount);
            var difference = here - (gamma * next);
            trace += here;
            direct += 0.01 * (step.Reward - (difference * direct)) * trace;
            residual += 0.01 * (step.Reward - (difference * residual)) * difference;
            trace *= step.EndsEpisode ? 0 : gamma * lambda;
        }

        var options = new TdOptions { Discount = discount, LearningRate = LearningRate.Constant(0.01) };
        Close.To(direct, Learner.Td(features, options, lambda).Fold(log).Parameters);
        Close.To(residual, Learner.ResidualGradient(features, options).Fold(log).Parameters);
    }

    [Theory]
    [InlineData(3)]
    [InlineData(900)]
    public void A_weighted_gradient_step_goes_as_far_as_its_repeats(int weight)
    {
        var options = new TdOptions { Discount = 0.9, LearningRate = LearningRate.Constant(0.1) };
        var step = new Transition<int>(1, 5, 2, Ending.Terminated);
        var features = Walks.Features("small");
        var residual = Learner.ResidualGradient(features, options);
        foreach (var learner in new[] { Learner.Td(features, options, 0.5), Learner.Td(features, options), residual })
        {
            Close.To(learner.Fold(Enumerable.Repeat(step, weight)).Parameters, learner.Fold([step with { Weight = weight }]).Parameters);
        }
    }

    /// <summary>The larger table takes the sparse solve, and has more parameters than a matrix could.</summary>
    [Theory]
    [InlineData(10)]
    [InlineData(20_000)]
    public void Lspi_reaches_the_values_of_value_iteration_and_saves_them(int tableSize)
    {
        int[] actions = [0, 1];
        var log = Varied(400).Select((step, t) => step.Map(state => state % 10).WithAction(t % 2)).ToArray();
        var values = new double[2, 10];
        double Best(int state) => Math.Max(values[0, state], values[1, state]);
        double Next(Transition<int> step) => Outcomes(step).Sum(outcome => outcome.Probability * Best(outcome.State));
        double Target(Transition<int> step) => step.Reward + (step.Ending == Ending.Terminated ? 0 : (step.Discount ?? 0.9) * Next(step));
        for (var sweep = 0; sweep < 150; sweep++)
        {
            foreach (var cell in log.GroupBy(step => (step.Action, step.State), step => step.WithoutActions()))
            {
                var total = cell.Sum(step => (step.Weight ?? 1) * Target(step));
                values[cell.Key.Action, cell.Key.State] = total / (cell.Sum(step => step.Weight ?? 1) + 0.1);
            }
        }

        var learner = Learner.Lspi(Features.Tabular(tableSize).PerAction(actions), new() { Discount = 0.9 });
        var state = learner.Fold(log);
        Close.To(values.Cast<double>(), actions.SelectMany(action => Enumerable.Range(0, 10).Select(s => learner.Value(state, s, action))));
        Assert.True(state.Converged);
        Assert.Equal(state, Snapshot.Load<LspiState>(Snapshot.Save(state)));
    }

    [Fact]
    public void Only_learners_that_hold_a_matrix_refuse_a_million_features()
    {
        var features = Features.Sparse<int>(1_000_000, 1, (state, indices, values) =>
        {
            indices[0] = state;
            values[0] = 1;
            return 1;
        });
        var td = Learner.Td(features, new() { Discount = 0.9, LearningRate = LearningRate.Constant(0.5) });
        var state = td.Fold([new(999_999, 4, 0, Ending.Terminated)]);
        Assert.Equal(2, td.Value(Snapshot.Load<TdState>(Snapshot.Save(state)), 999_999));
        Assert.Contains("20000", Assert.Throws<KtdException>(() => Learner.Lstd(features, new() { Discount = 0.9 })).Message);
        Assert.Contains("20000", Assert.Throws<KtdException>(() => Learner.KtdV(features, new() { Discount = 0.9 })).Message);
    }

    /// <summary>In two runs of rows, the first of which stops in mid-episode and measures its values from another level.</summary>
    private static double[] SolveSparse(Features<int> features, Transition<int>[] log, double discount, double lambda, int midway)
    {
        var rows = new SparseRows(features.ParameterCount, discount, noiseVariance: 0.7, log.Length);
        var reader = new StateRowReader<int>(features, discount, noiseVariance: 0.7);
        Array.ForEach(log, step => rows.Add(reader.Read([], step)));
        var (first, second) = (new SparseAccumulator(rows, lambda, level: 5), new SparseAccumulator(rows, lambda, level: 0));
        second.Add(midway, rows.Count, carried: first.Add(0, midway));
        var equations = second.Build().Plus(first.Build());
        return new SparseSolver(equations.Matrix, ridge: 0.7 / 3).Solve(equations.Rewards);
    }

    private static Transition<int>[] Varied(int count)
    {
        var random = new Random(5);
        var mixture = new Mixture<int>();
        mixture.Add(3, 0.25);
        mixture.Add(117, 0.75);
        double?[] discounts = [null, null, 0, 0.3, 0.95, 1];
        double?[] weights = [null, 0.5, 4];
        return Array.ConvertAll(Walks.Walk(count), step => step with
        {
            Discount = discounts[random.Next(discounts.Length)],
            Weight = weights[random.Next(weights.Length)],
            NextStates = random.Next(12) == 0 ? mixture : null,
        });
    }

    private static (int State, double Probability)[] Outcomes(Transition<int> step) =>
        step.NextStates is { } mixture ? [.. mixture.Outcomes] : [(step.NextState, 1)];

    private static (Vector<double> Here, Vector<double> Next, double Gamma) Written(
        Features<int> features, Transition<int> step, double gamma)
    {
        Vector<double> Of(int state) => Vector<double>.Build.Dense(features.Of(state));
        var next = Outcomes(step).Select(outcome => outcome.Probability * Of(outcome.State)).Aggregate((sum, part) => sum + part);
        return (Of(step.State), next, step.Ending == Ending.Terminated ? 0 : step.Discount ?? gamma);
    }
}
