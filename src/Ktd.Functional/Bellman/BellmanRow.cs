namespace Ktd.Functional;

/// <summary>
/// One transition as every linear learner and summary reads it: reward = (features − discount·next features)ᵀθ + noise.
/// It is scratch space, checked when it is loaded, and holds its contents until the next load.
/// </summary>
internal sealed class BellmanRow
{
    private HeldFeatures features = new();
    private HeldFeatures nextFeatures = new();

    /// <summary>One outcome of a mixture, on its way into the next features.</summary>
    private readonly HeldFeatures outcome = new();
    private StepTerms terms;

    public FeatureVector Features => features.Vector;

    /// <summary>The expected features of what follows. Empty where the discount is 0.</summary>
    public FeatureVector NextFeatures => nextFeatures.Vector;

    public ref readonly StepTerms Terms => ref terms;

    public double Reward => terms.Reward;

    /// <inheritdoc cref="StepTerms.Discount"/>
    public double Discount => terms.Discount;

    /// <inheritdoc cref="StepTerms.Weight"/>
    public double Weight => terms.Weight;

    /// <inheritdoc cref="StepTerms.Variance"/>
    public double Variance => terms.Variance;

    /// <inheritdoc cref="StepTerms.HasOwnVariance"/>
    public bool HasOwnVariance => terms.HasOwnVariance;

    public Ending Ending => terms.Ending;

    public bool EndsEpisode => terms.EndsEpisode;

    /// <summary>Reads a transition, given the learner's discount and noise variance.</summary>
    public void Load<TNode>(Features<TNode> model, in Transition<TNode> step, double discount, double noiseVariance)
    {
        terms = StepTerms.Of(step, discount, noiseVariance);
        features.Load(model, step.State);
        if (terms.Discount == 0)
        {
            nextFeatures.Clear();
        }
        else if (step.NextStates is { } mixture)
        {
            LoadExpected(model, mixture);
        }
        else
        {
            nextFeatures.Load(model, step.NextState);
        }
    }

    /// <summary>Copies a row whose features were computed elsewhere.</summary>
    public void Load(in FeatureVector here, in FeatureVector next, in StepTerms stepTerms)
    {
        terms = stepTerms;
        features.Hold(here);
        nextFeatures.Hold(terms.Discount > 0 ? next : default);
    }

    /// <summary>Takes another row's contents without copying them. That row must be loaded again before it is read.</summary>
    public void TakeFrom(BellmanRow other)
    {
        terms = other.terms;
        (features, other.features) = (other.features, features);
        (nextFeatures, other.nextFeatures) = (other.nextFeatures, nextFeatures);
    }

    /// <summary>r + γ·φ′ᵀθ − φᵀθ (eq. 10).</summary>
    public double TemporalDifference(ReadOnlySpan<double> parameters) =>
        Reward + (Discount * NextFeatures.Dot(parameters)) - Features.Dot(parameters);

    private void LoadExpected<TNode>(Features<TNode> model, Mixture<TNode> mixture)
    {
        nextFeatures.StartSum(model.ParameterCount, (long)model.Width * mixture.Outcomes.Length);
        foreach (var (node, probability) in mixture.Outcomes)
        {
            if (probability != 0)
            {
                outcome.Load(model, node);
                nextFeatures.Add(outcome.Vector, probability);
            }
        }

        Require.Features(NextFeatures.Values);
    }
}
