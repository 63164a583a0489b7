namespace Ktd.Functional;

public static partial class Learner
{
    /// <summary>
    /// Recursive LSTD(λ) (eq. 19–20): after each transition θ solves (I/v + Σ z·(φ − γφ′)ᵀ)·θ = Σ z·r, where v is the
    /// prior variance and z ← γλ·z + φ/σ². It has no learning rate, and never forgets.
    /// </summary>
    public static ValueLearner<LstdState, TObservation> Lstd<TObservation>(
        Features<TObservation> features, LstdOptions options, double lambda = 0)
    {
        var settings = new LstdSettings(features.ParameterCount, features.Width, options, lambda);
        var engine = new LstdEngine<Transition<TObservation>>(
            settings, () => new StateRowReader<TObservation>(features, options.Discount, options.NoiseVariance));
        return new ValueBaseline<LstdState, TObservation>(features, engine);
    }

    /// <summary><see cref="Lstd"/> on state-action pairs. Each transition needs its next action.</summary>
    public static ActionLearner<LstdState, TObservation, TAction> LstdSarsa<TObservation, TAction>(
        ActionFeatures<TObservation, TAction> features, LstdOptions options, double lambda = 0) =>
        LstdOverPairs(features, Chain.OfActionsTaken<TObservation, TAction>, options, lambda);

    /// <summary>LSTD on any chain of state-action pairs that does not look at the parameters. It has a summariser.</summary>
    internal static ActionLearner<LstdState, TObservation, TAction> LstdOverPairs<TObservation, TAction>(
        ActionFeatures<TObservation, TAction> features,
        Func<Chain<(TObservation, TAction), Transition<TObservation, TAction>>> createChain,
        LstdOptions options,
        double lambda,
        Action<IDescription>? describeTarget = null)
    {
        var pairs = features.Pairs;
        RowReader<(TObservation, TAction), Transition<TObservation, TAction>> CreateReader() =>
            new(pairs, createChain(), options.Discount, options.NoiseVariance);

        var settings = new LstdSettings(pairs.ParameterCount, pairs.Width, options, lambda) { DescribeTarget = describeTarget };
        var engine = new LstdEngine<Transition<TObservation, TAction>>(settings, CreateReader);
        return new ActionBaseline<LstdState, TObservation, TAction>(features, engine);
    }
}
