namespace Ktd.Functional;

/// <summary>How one kind of learner turns a transition into an observation of θ. Owns its scratch space.</summary>
internal abstract class KalmanUpdate<TInput>
{
    public abstract Filter Filter { get; }

    /// <summary>Predicts and observes, which leaves <see cref="Filter"/> ready to correct.</summary>
    public abstract void Prepare(Belief belief, in TInput transition);
}

/// <summary>What the updates share: the options, and λ if the noise is coloured.</summary>
internal sealed record KalmanSettings(KtdOptions Options, double? Lambda = null)
{
    /// <summary>Whether the learner takes a maximum over actions, which makes it nonlinear whatever its model.</summary>
    public bool Maximises { get; init; }

    /// <summary>Whether the observation is a bootstrapped target (§8.1), which depends on the order of the transitions.</summary>
    public bool IsFixedPoint { get; init; }

    public bool IsColoured => Lambda is not null;

    public ObservationNoise Noise(in StepTerms terms) =>
        Lambda is { } lambda
            ? ObservationNoise.Coloured(terms.Variance, terms.Discount * lambda, terms.Ending)
            : ObservationNoise.White(terms.Variance);
}

/// <summary>Algorithm 2, and Algorithm 5 for linear features: r = (φ(s) − γ·φ(s′))ᵀθ + n.</summary>
internal sealed class LinearUpdate<TObservation>(Features<TObservation> features, KalmanSettings settings) : KalmanUpdate<Transition<TObservation>>
{
    private readonly BellmanRow row = new();

    public override Filter Filter { get; } = Filter.ForLinear(features.ParameterCount, settings.Options.ProcessNoise);

    public override void Prepare(Belief belief, in Transition<TObservation> transition)
    {
        row.Load(features, transition, settings.Options.Discount, settings.Options.NoiseVariance);
        Filter.Predict(belief, settings.Options.ProcessNoise);
        Filter.Observe(row.Features, row.NextFeatures, row.Discount, row.Reward, settings.Noise(row.Terms));
    }
}

/// <summary>Algorithms 3 and 5: r = V(s) − γ·max V(s′) + n at each sigma point, over the candidates for s′.</summary>
internal abstract class UnscentedUpdate<TObservation, TInput>(Model<TObservation> model, KalmanSettings settings) : KalmanUpdate<TInput>
    where TInput : ITransition
{
    private readonly Probe<TObservation> probe = model.CreateProbe();
    private readonly SigmaWeights weights = settings.Options.Transform.For(model.ParameterCount, settings.IsColoured);

    public sealed override FactorFilter Filter { get; } = new(model.ParameterCount);

    public sealed override void Prepare(Belief belief, in TInput transition)
    {
        var (state, own) = Origin(transition);
        var terms = StepTerms.Of(transition.Reward, transition.Ending, own, settings.Options.Discount, settings.Options.NoiseVariance);
        var discount = terms.Discount;
        Filter.Predict(belief, settings.Options.ProcessNoise);
        var images = probe.Evaluate(Filter.SigmaPoints(weights), state, discount > 0 ? Candidates(transition) : [], discount);
        Filter.Observe(images, weights, transition.Reward, settings.Noise(terms));
    }

    protected abstract (TObservation State, OwnTerms Own) Origin(in TInput transition);

    protected abstract ReadOnlySpan<TObservation> Candidates(in TInput transition);
}

/// <summary>Evaluation has one candidate, the next state (eq. 85).</summary>
internal sealed class EvaluationUpdate<TObservation>(Model<TObservation> model, KalmanSettings settings)
    : UnscentedUpdate<TObservation, Transition<TObservation>>(model, settings)
{
    private TObservation next = default!;

    protected override (TObservation, OwnTerms) Origin(in Transition<TObservation> transition) => (transition.State, transition.Own);

    protected override ReadOnlySpan<TObservation> Candidates(in Transition<TObservation> transition)
    {
        next = transition.NextState;
        return new(in next);
    }
}

/// <summary>KTD-Q has one candidate for each legal action of the next state (eq. 91).</summary>
internal sealed class OptimalityUpdate<TObservation, TAction>(ActionModel<TObservation, TAction> model, KalmanSettings settings)
    : UnscentedUpdate<(TObservation, TAction), Transition<TObservation, TAction>>(model.Pairs, settings)
{
    private (TObservation, TAction)[] pairs = [];

    protected override ((TObservation, TAction), OwnTerms) Origin(in Transition<TObservation, TAction> transition) =>
        ((transition.State, transition.Action), transition.Own);

    protected override ReadOnlySpan<(TObservation, TAction)> Candidates(in Transition<TObservation, TAction> transition)
    {
        var actions = model.LegalActions(transition.NextState);
        var count = actions.Count;
        pairs = pairs.Length < count ? new (TObservation, TAction)[count] : pairs;
        for (var i = 0; i < count; i++)
        {
            pairs[i] = (transition.NextState, actions[i]);
        }

        return pairs.AsSpan(0, count);
    }
}

/// <summary>SARSA evaluates the chain of state-action pairs (eq. 89).</summary>
internal sealed class SarsaUpdate<TObservation, TAction>(KalmanUpdate<Transition<(TObservation, TAction)>> pairs) : KalmanUpdate<Transition<TObservation, TAction>>
{
    public override Filter Filter => pairs.Filter;

    public override void Prepare(Belief belief, in Transition<TObservation, TAction> transition) => pairs.Prepare(belief, transition.OverPairs());
}
