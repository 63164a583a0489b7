namespace Ktd.Functional;

/// <summary>LSTD(λ) on a sample, for values level + φᵀθ. Its sums are made once, and then solved under any ridge.</summary>
internal sealed class LinearProblem(Basis basis, Sample sample, double level)
{
    public Features<(Observation, string)> Features { get; } = basis.OverPairs(basis.ToFeatures());

    /// <summary>The transpose of A = Σz·(φ − γφ′)ᵀ, with bᵀ as its last row. Each part ends its episode.</summary>
    public SumMatrix Sum(IEnumerable<Rows> parts, double lambda, double[]? weights = null)
    {
        var summariser = Learner.Lstd(Features, new() { Discount = sample.Discount }, lambda).Summariser();
        return summariser.SumsOf(parts.SelectMany(part => part.Steps.Select(t => Pair(t, t == part.End - 1, weights))));
    }

    /// <summary>Σz·(1 − γ): how the b of <see cref="Sum"/> falls as the level rises.</summary>
    public double[] Ends(IEnumerable<Rows> parts, double lambda, double[]? weights = null)
    {
        var (ends, buffer) = (new double[Features.ParameterCount], new FeatureBuffer<(Observation, string)>(Features));
        foreach (var part in parts)
        {
            var share = 0.0;
            for (var t = part.End - 1; t >= part.Start; t--)
            {
                ref readonly var step = ref sample.Steps[t];
                share = 1 - step.Ending.Discount(sample.Discount) + (step.EndsEpisode ? 0 : sample.Discount * lambda * share);
                buffer.Load((step.State, step.Action)).AddTo(ends, (weights?[t] ?? 1) * share);
            }
        }

        return ends;
    }

    /// <summary>φᵀθ of each transition of the parts.</summary>
    public IEnumerable<(int Step, double Value)> Values(double[] parameters, IEnumerable<Rows> parts)
    {
        var buffer = new FeatureBuffer<(Observation, string)>(Features);
        return parts.SelectMany(part => part.Steps).Select(t => (t, buffer.Load((sample.Steps[t].State, sample.Steps[t].Action)).Dot(parameters)));
    }

    /// <summary>Each λ-return less its value: eₜ = δₜ + γλ·eₜ₊₁.</summary>
    public double[] Residuals(double[] parameters, double lambda)
    {
        var (residuals, buffer) = (new double[sample.Steps.Length], new FeatureBuffer<(Observation, string)>(Features));
        for (var t = residuals.Length - 1; t >= 0; t--)
        {
            var (here, reward, next, ending) = Pair(t, false, null);
            var beyond = ending == Ending.Terminated
                ? 0
                : buffer.Load(next).Dot(parameters) + (ending == Ending.Continuing ? lambda * residuals[t + 1] : 0);
            residuals[t] = reward + (sample.Discount * beyond) - buffer.Load(here).Dot(parameters);
        }

        return residuals;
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
