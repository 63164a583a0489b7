namespace Ktd.Functional;

/// <summary>LSTD(λ) on a sample, for values level + φᵀθ. Its sums are made once, and then solved under any ridge.</summary>
/// <param name="basis">The features.</param>
/// <param name="sample">The transitions, each with its next action if the basis has actions.</param>
/// <param name="level">The value that θ = 0 stands for.</param>
/// <param name="weights">What each transition counts for, if not the sample's own weights.</param>
internal sealed class LinearProblem(Basis basis, Sample sample, double level, double[]? weights = null)
{
    /// <summary>The most parameters that are solved for again and again, at O(p³) each time.</summary>
    public const int MaxParameters = 1500;

    private readonly double[] weights = weights ?? sample.Weights;

    public Features<(Observation, string)> Features { get; } = basis.OverPairs(basis.ToFeatures());

    /// <summary>The transpose of A = Σz·(φ − γφ′)ᵀ, with bᵀ as its last row. Each part ends its episode.</summary>
    public SumMatrix Sum(IEnumerable<Rows> parts, double lambda)
    {
        var summariser = Learner.Lstd(Features, new() { Discount = sample.Discount }, lambda).Summariser();
        return summariser.SumsOf(parts.SelectMany(part => part.Steps.Select(t => StepAt(t, closes: t == part.End - 1))));
    }

    /// <summary>θ, under a ridge of this many typical transitions. Null if the sums are singular.</summary>
    public double[]? Solve(SumMatrix sums, double ridge) => Ridge.Solve(sums, ridge * sample.MeanPrecision);

    /// <summary>Σz·(1 − γ): how the b of <see cref="Sum"/> falls as the level rises.</summary>
    public double[] Ends(IEnumerable<Rows> parts, double lambda)
    {
        var ends = new double[Features.ParameterCount];
        var buffer = new FeatureBuffer<(Observation, string)>(Features);
        foreach (var part in parts)
        {
            var share = 0.0;
            for (var t = part.End - 1; t >= part.Start; t--)
            {
                var later = sample.Steps[t].EndsEpisode ? 0 : sample.Discounts[t] * lambda * share;
                share = 1 - sample.Discounts[t] + later;
                buffer.Load(PairAt(t)).AddTo(ends, weights[t] * share);
            }
        }

        return ends;
    }

    /// <summary>φᵀθ of each transition of the parts.</summary>
    public IEnumerable<(int Step, double Value)> Values(double[] parameters, IEnumerable<Rows> parts)
    {
        var buffer = new FeatureBuffer<(Observation, string)>(Features);
        return parts.SelectMany(part => part.Steps).Select(t => (t, buffer.Load(PairAt(t)).Dot(parameters)));
    }

    /// <summary>The expected φᵀθ of what follows each transition.</summary>
    public Func<int, double> NextValues(double[] parameters)
    {
        var row = new BellmanRow();
        return t =>
        {
            row.Load(Features, StepAt(t, closes: false), sample.Discount, 1);
            return row.NextFeatures.Dot(parameters);
        };
    }

    /// <summary>Each λ-return less its value: eₜ = δₜ + γλ·eₜ₊₁.</summary>
    public double[] Residuals(double[] parameters, double lambda)
    {
        var residuals = new double[sample.Steps.Length];
        var row = new BellmanRow();
        for (var t = residuals.Length - 1; t >= 0; t--)
        {
            row.Load(Features, StepAt(t, closes: false), sample.Discount, 1);
            var later = row.EndsEpisode ? 0 : lambda * residuals[t + 1];
            residuals[t] = row.TemporalDifference(parameters) + (row.Discount * later);
        }

        return residuals;
    }

    private (Observation, string) PairAt(int t) => (sample.Steps[t].State, sample.Steps[t].Action);

    private Transition<(Observation, string)> StepAt(int t, bool closes)
    {
        ref readonly var step = ref sample.Steps[t];
        return step.OverPairs(step.NextAction ?? TransitionLog.NoAction, step.NextStates?.Pairs) with
        {
            Reward = step.Reward - (level * (1 - sample.Discounts[t])),
            Ending = closes && !step.EndsEpisode ? Ending.Truncated : step.Ending,
            NoiseVariance = null,
            Weight = weights[t] == 1 ? null : Math.Clamp(weights[t], 1e-70, 1e70),
        };
    }
}
