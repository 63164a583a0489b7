namespace Ktd.Functional;

/// <summary>LSTD(λ) on a sample, for values level + φᵀθ. Its sums are made once, and then solved under any ridge.</summary>
internal sealed class LinearProblem(Basis basis, Sample sample, double level)
{
    public Features<(Observation, string)> Features { get; } = basis.OverPairs(basis.ToFeatures());

    /// <summary>The transpose of A = Σz·(φ − γφ′)ᵀ, with bᵀ as its last row. Each part ends its episode.</summary>
    public SumMatrix Sum(IEnumerable<Rows> parts, double lambda, double[]? weights = null)
    {
        var summariser = Learner.Lstd(Features, new() { Discount = sample.Discount }, lambda).Summariser();
        var summary = summariser.Fold(parts.SelectMany(part => Enumerable.Range(part.Start, part.Count).Select(t => Pair(t, t == part.End - 1, weights))));
        return summary.Settings is { } settings ? summary.Settle(settings).Sums.Matrix : new(Features.ParameterCount + 1, isSymmetric: false);
    }

    /// <summary>The sum of the squared errors of each group, over the given parts.</summary>
    public void AddErrors(double[] parameters, IEnumerable<Rows> parts, double[] targets, int[] groupOf, double[] errors)
    {
        var buffer = new FeatureBuffer<(Observation, string)>(Features);
        foreach (var part in parts)
        {
            for (var t = part.Start; t < part.End; t++)
            {
                var error = targets[t] - level - buffer.Load((sample.Steps[t].State, sample.Steps[t].Action)).Dot(parameters);
                errors[groupOf[t]] += error * error;
            }
        }
    }

    /// <summary>Each λ-return less its value: eₜ = δₜ + γλ·eₜ₊₁.</summary>
    public double[] Residuals(double[] parameters, double lambda)
    {
        var buffer = new FeatureBuffer<(Observation, string)>(Features);
        return Discounted(lambda, t =>
        {
            var (here, reward, next, ending) = Pair(t, false, null);
            var discount = ending.Discount(sample.Discount);
            return reward + (discount > 0 ? discount * buffer.Load(next).Dot(parameters) : 0) - buffer.Load(here).Dot(parameters);
        });
    }

    /// <summary>xₜ + γλ·xₜ₊₁ + … to the end of each episode.</summary>
    public double[] Discounted(double lambda, Func<int, double> term)
    {
        var sums = new double[sample.Steps.Length];
        for (var t = sums.Length - 1; t >= 0; t--)
        {
            sums[t] = term(t) + (sample.Steps[t].EndsEpisode ? 0 : sample.Discount * lambda * sums[t + 1]);
        }

        return sums;
    }

    private Transition<(Observation, string)> Pair(int t, bool closes, double[]? weights)
    {
        ref readonly var step = ref sample.Steps[t];
        var reward = step.Reward - (level * (1 - step.Ending.Discount(sample.Discount)));
        return new((step.State, step.Action), reward, (step.NextState, step.NextAction!), closes && !step.EndsEpisode ? Ending.Truncated : step.Ending)
        {
            NoiseVariance = 1 / weights?[t],
        };
    }
}
