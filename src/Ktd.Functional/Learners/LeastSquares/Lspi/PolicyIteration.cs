using System.Numerics.Tensors;

namespace Ktd.Functional;

/// <summary>From θ = 0: sum LSTD's equations for the policy that is greedy in θ, solve them for the next θ, and repeat.</summary>
internal sealed class PolicyIteration(LspiSettings settings, LspiSample[] samples)
{
    /// <summary>Not zero, since rounding can swap actions that are tied for ever.</summary>
    private const double Tolerance = 1e-10;

    /// <summary>Past this many parameters, sparse features are solved by their non-zeros.</summary>
    private const int MaxDense = 1500;

    private readonly LstdOptions options = settings.Options;
    private readonly int width = samples.Select(sample => sample.Here.Values.Length).Append(1).Max();

    /// <summary>Whether features of this shape need no matrix of p² sums.</summary>
    public static bool IsSparse(int dimension, int width) => dimension > MaxDense && width * 64L <= dimension;

    public LspiFit Run()
    {
        List<double[]> history = [new double[settings.Dimension]];
        if (samples.Length == 0)
        {
            return new(history[0], 0, Converged: true);
        }

        while (true)
        {
            var solved = IsSparse(settings.Dimension, width) ? EvaluateSparse(history[^1]) : EvaluateDense(history[^1]);
            var parameters = solved ?? throw Singular(history.Count);
            var reach = Tolerance * TensorPrimitives.Norm<double>(parameters);
            var seen = history.FindLastIndex(earlier => TensorPrimitives.Distance<double>(earlier, parameters) <= reach);
            if (seen >= 0 || history.Count == settings.MaxIterations)
            {
                return new(parameters, history.Count, Converged: seen == history.Count - 1);
            }

            history.Add(parameters);
        }
    }

    private static KtdException Singular(int iteration) =>
        Fail.NonFinite($"LSPI cannot evaluate its policy in iteration {iteration}: the equations are singular. Lower the prior variance.");

    private double[]? EvaluateDense(double[] policy)
    {
        var dimension = Require.ParameterCount(settings.Dimension, "matrix of LSPI");
        var sums = new SummarySettings(SummaryMethod.Lstd, HasActions: true, dimension, options.Discount, Lambda: 0, options.NoiseVariance);
        var engine = new SummaryEngine<LspiSample>(sums, width, () => new GreedyReader(options, policy));
        var totals = engine.Fold(samples, Environment.ProcessorCount).Complete(sums).Totals;
        return Ridge.Solve(totals.Matrix, 1 / options.PriorVariance);
    }

    private double[]? EvaluateSparse(double[] policy)
    {
        var reader = new GreedyReader(options, policy);
        var matrix = new SparseMatrixBuilder(settings.Dimension);
        var rewards = new double[settings.Dimension];
        foreach (var sample in samples)
        {
            var row = reader.Read([], sample);
            matrix.AddProduct(row.Features, 1 / row.Variance, row.Features);
            matrix.AddProduct(row.Features, -row.Discount / row.Variance, row.NextFeatures);
            row.Features.AddTo(rewards, row.Reward / row.Variance);
        }

        // From the last θ, a policy that has not changed is already solved, and so repeats exactly.
        return new SparseSolver(matrix.Build(), 1 / options.PriorVariance).TrySolve(rewards, guess: policy);
    }

    /// <summary>Follows each sample with the best next action under the policy's parameters.</summary>
    private sealed class GreedyReader(LstdOptions options, double[] policy) : RowReader<LspiSample>
    {
        private readonly HeldFeatures expected = new();

        public override BellmanRow Read(ReadOnlySpan<double> parameters, in LspiSample input)
        {
            var terms = StepTerms.Of(input.Reward, input.Ending, input.Own, options.Discount, options.NoiseVariance);
            var next = input.Outcomes is [{ Probability: 1 } only] ? only.Best(policy) : Expected(input.Outcomes);
            Row.Load(input.Here.Vector, next, terms);
            return Row;
        }

        private FeatureVector Expected(LspiOutcome[] outcomes)
        {
            expected.StartSum(policy.Length, outcomes.Sum(outcome => outcome.Candidates.Max(action => (long)action.Values.Length)));
            foreach (var outcome in outcomes)
            {
                expected.Add(outcome.Best(policy), outcome.Probability);
            }

            return expected.Vector;
        }
    }
}
