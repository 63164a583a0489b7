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
        var pairs = features.Pairs;
        if (!PolicyIteration.IsSparse(pairs.ParameterCount, pairs.Width))
        {
            Require.ParameterCount(pairs.ParameterCount, "matrix of LSPI");
        }

        var settings = new LspiSettings(pairs.ParameterCount, options, Require.AtLeast(maxIterations, 1, "most iterations of LSPI"));
        return new LspiLearner<TObservation, TAction>(features, settings);
    }
}

internal sealed class LspiLearner<TObservation, TAction>(ActionFeatures<TObservation, TAction> features, LspiSettings settings)
    : ActionLearner<LspiState, TObservation, TAction>(features), ISharable<LspiState, Transition<TObservation, TAction>>
{
    public override LspiState Initial { get; } = new(settings, [], 0);

    public LearnerModel<Transition<TObservation, TAction>> Modelled => LearnerModel.Of(features);

    public override LspiState Step(LspiState state, Transition<TObservation, TAction> input)
    {
        Require.Length(state.Settings.Dimension, settings.Dimension, "state's parameter vector");
        var (theirs, ours) = (state.Settings.Options.Discount, settings.Options.Discount);
        if (theirs != ours)
        {
            throw Fail.Setting($"The state does not fit this learner: its discount γ is {theirs}, not {ours}.");
        }

        var terms = StepTerms.Of(input.Reward, input.Ending, input.Own, ours, settings.Options.NoiseVariance);
        Accumulator.CheckReward(terms.Reward);
        var buffer = features.Pairs.Buffers.Take();
        var here = StoredFeatures.Of(buffer.Load((input.State, input.Action)));
        var outcomes = terms.Discount > 0 ? Outcomes(input, buffer) : [];
        features.Pairs.Buffers.Return(buffer);
        return new(settings, state.Samples.Push(new(here, input.Reward, input.Own, outcomes)), state.Steps + 1);
    }

    public SharedLearner<LspiState, Transition<TObservation, TAction>> Share() =>
        SharedLearner<LspiState, Transition<TObservation, TAction>>.Memoryless(Initial, Open);

    internal override void Describe(IDescription description)
    {
        description.Add("learner", "LSPI");
        settings.Options.Describe(description);
        description.Add("most iterations", settings.MaxIterations);
        Modelled.Describe(description);
    }

    protected internal override ReadOnlySpan<double> Parameters(LspiState state) => state.Parameters.AsSpan();

    private LspiOutcome[] Outcomes(in Transition<TObservation, TAction> step, FeatureBuffer<(TObservation, TAction)> buffer)
    {
        if (step.NextStates is not { } mixture)
        {
            return [new(1, Candidates(step.NextState, buffer))];
        }

        var outcomes = new List<LspiOutcome>();
        foreach (var (next, probability) in mixture.States.Outcomes)
        {
            if (probability != 0)
            {
                outcomes.Add(new(probability, Candidates(next, buffer)));
            }
        }

        return [.. outcomes];
    }

    /// <summary>Actions that differ only in their block share one copy of the numbers.</summary>
    private StoredFeatures[] Candidates(TObservation next, FeatureBuffer<(TObservation, TAction)> buffer)
    {
        var actions = features.LegalActions(next);
        var stored = new StoredFeatures[actions.Count];
        var vector = default(FeatureVector);
        for (var i = 0; i < stored.Length; i++)
        {
            vector = i == 0 ? buffer.Load((next, actions[0])) : buffer.LoadSibling((next, actions[i]), vector);
            var repeats = i > 0 && stored[i - 1].HasEntriesOf(vector);
            stored[i] = repeats ? stored[i - 1] with { Offset = vector.Offset } : StoredFeatures.Of(vector);
        }

        return stored;
    }
}
