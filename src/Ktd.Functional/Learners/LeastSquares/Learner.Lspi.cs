namespace Ktd.Functional;

public static partial class Learner
{
    /// <summary>
    /// Least-squares policy iteration (Lagoudakis and Parr, 2003): the action values of the best policy, from any behaviour,
    /// and without KTD-Q's bias on stochastic transitions. It is a batch method. A step only stores the transition's
    /// features, so the state grows with the log, and the first value that is read from a new state fits the whole log afresh.
    /// </summary>
    /// <param name="features">The Q-function.</param>
    /// <param name="options">The settings of the LSTD(0) that evaluates each policy.</param>
    /// <param name="maxIterations">The most policies to evaluate. It stops sooner when one comes round again.</param>
    public static ActionLearner<LspiState, TObservation, TAction> Lspi<TObservation, TAction>(
        ActionFeatures<TObservation, TAction> features, LstdOptions options, int maxIterations = 100)
    {
        options.Check();
        return new LspiLearner<TObservation, TAction>(
            features, new(features.Pairs.ParameterCount, options, Require.AtLeast(maxIterations, 1, "most iterations of LSPI")));
    }
}

internal sealed class LspiLearner<TObservation, TAction>(ActionFeatures<TObservation, TAction> features, LspiSettings settings)
    : ActionLearner<LspiState, TObservation, TAction>(features)
{
    public override LspiState Initial { get; } = new(settings, [], 0);

    public override LspiState Step(LspiState state, Transition<TObservation, TAction> input)
    {
        Require.Length(state.Settings.Dimension, settings.Dimension, "state's parameter vector");
        if (state.Settings.Options.Discount != settings.Options.Discount)
        {
            throw Fail.Setting($"The state does not fit this learner: its discount γ is {state.Settings.Options.Discount}, not {settings.Options.Discount}.");
        }

        var discount = input.Ending.Discount(settings.Options.Discount);
        var buffer = features.Pairs.Buffers.Take();
        var here = StoredFeatures.Of(buffer.Load((input.State, input.Action)));
        var candidates = discount > 0 ? Candidates(input.NextState, buffer) : [];
        features.Pairs.Buffers.Return(buffer);
        Tally.Check(input.Reward, input.NoiseVariance);
        return new(settings, state.Samples.Push(new(here, input.Reward, input.NoiseVariance, candidates)), state.Steps + 1);
    }

    protected internal override ReadOnlySpan<double> Parameters(LspiState state) => state.Parameters.AsSpan();

    /// <summary>Actions that differ only in their block share one copy of the numbers.</summary>
    private StoredFeatures[] Candidates(TObservation next, FeatureBuffer<(TObservation, TAction)> buffer)
    {
        var actions = features.LegalActions(next);
        var stored = new StoredFeatures[actions.Count];
        var vector = default(FeatureVector);
        for (var i = 0; i < stored.Length; i++)
        {
            vector = i == 0 ? buffer.Load((next, actions[0])) : buffer.LoadSibling((next, actions[i]), vector);
            stored[i] = i > 0 && stored[i - 1].HasEntriesOf(vector) ? stored[i - 1] with { Offset = vector.Offset } : StoredFeatures.Of(vector);
        }

        return stored;
    }
}
