using System.Numerics.Tensors;

namespace Ktd.Functional;

/// <summary>From θ = 0: sum LSTD's equations for the policy that is greedy in θ, solve them for the next θ, and repeat.</summary>
internal static class PolicyIteration
{
    /// <summary>Not zero, since rounding can swap actions that are tied for ever.</summary>
    private const double Tolerance = 1e-10;

    public static LspiFit Run(LspiSettings settings, LspiSample[] samples)
    {
        var (dimension, options, maxIterations) = settings;
        List<double[]> history = [new double[dimension]];
        if (samples.Length == 0)
        {
            return new(history[0], 0, Converged: true);
        }

        var sums = new SummarySettings(SummaryMethod.Lstd, HasActions: true, dimension, options.Discount, Lambda: 0, options.NoiseVariance);
        var width = Math.Max(samples.Max(sample => sample.Here.Values.Length), 1);
        var engine = new SummaryEngine<LspiSample>(sums, width, isSparse => new GreedySumming(sums.CreateTally(isSparse), () => history[^1]));
        while (true)
        {
            var summary = engine.Fold(samples, Environment.ProcessorCount);
            var parameters = LstdSolver.Parameters(summary.Settle(sums).Sums.Matrix, options.PriorVariance)
                ?? throw Fail.NonFinite($"LSPI cannot evaluate its policy in iteration {history.Count}: the equations are singular. Lower the prior variance.");
            var seen = history.FindLastIndex(
                earlier => TensorPrimitives.Distance<double>(earlier, parameters) <= Tolerance * TensorPrimitives.Norm<double>(parameters));
            if (seen >= 0 || history.Count == maxIterations)
            {
                return new(parameters, history.Count, seen == history.Count - 1);
            }

            history.Add(parameters);
        }
    }

    /// <summary>Follows each sample with its best next action; of equals, the first.</summary>
    private sealed class GreedySumming(Tally tally, Func<double[]> parameters) : Summing<LspiSample>(tally)
    {
        private LspiSample sample = null!;

        public override void Prepare(in LspiSample input) => sample = input;

        public override void Commit(long index)
        {
            var theta = parameters();
            var best = default(FeatureVector);
            var highest = double.NegativeInfinity;
            foreach (var candidate in sample.Candidates)
            {
                var value = candidate.Vector.Dot(theta);
                if (value > highest)
                {
                    best = candidate.Vector;
                    highest = value;
                }
            }

            Tally.Add(sample.Here.Vector, best, sample.Reward, sample.Ending, sample.NoiseVariance, index);
        }
    }
}
