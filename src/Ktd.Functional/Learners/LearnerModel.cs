namespace Ktd.Functional;

/// <summary>The signatures of the states where a transition starts and ends. Null where there is none to compare.</summary>
internal readonly record struct Joint(double? From, double? To)
{
    private const double Tolerance = 1e-10;

    /// <summary>Whether it starts somewhere else than the episode's last transition led.</summary>
    public bool FailsToJoin(double? expected) =>
        expected is { } there && From is { } here && Math.Abs(here - there) > Tolerance * Math.Abs(there);
}

/// <summary>A learner's model as checkpoints and diagnostics see it, whether or not it has actions.</summary>
internal abstract class LearnerModel<TInput>
{
    public abstract void Describe(IDescription description);

    /// <summary>Never fails: whether a transition is bad is for the learner to say.</summary>
    public Joint JointOf(in TInput transition)
    {
        try
        {
            return Ends(transition);
        }
        catch (Exception failure) when (Fail.MayBlameInput(failure))
        {
            return default;
        }
    }

    protected abstract Joint Ends(in TInput transition);
}

internal static class LearnerModel
{
    public static LearnerModel<Transition<TObservation>> Of<TObservation>(Model<TObservation> model) =>
        new StateLearnerModel<TObservation>(model);

    public static LearnerModel<Transition<TObservation, TAction>> Of<TObservation, TAction>(ActionModel<TObservation, TAction> model) =>
        new ActionLearnerModel<TObservation, TAction>(model);
}

internal sealed class StateLearnerModel<TObservation>(Model<TObservation> model) : LearnerModel<Transition<TObservation>>
{
    private readonly Signature<TObservation> signature = new(model);

    public override void Describe(IDescription description)
    {
        description.Add("values of", "states");
        model.Describe(description);
        description.AddProbes((TObservation observation) => [signature.Of(observation)]);
    }

    protected override Joint Ends(in Transition<TObservation> transition) =>
        new(signature.Of(transition.State), transition.EndsEpisode ? null : signature.Of(transition.NextState));
}

internal sealed class ActionLearnerModel<TObservation, TAction>(ActionModel<TObservation, TAction> model)
    : LearnerModel<Transition<TObservation, TAction>>
{
    private readonly Signature<(TObservation, TAction)> signature = new(model.Pairs);

    public override void Describe(IDescription description)
    {
        description.Add("values of", "actions");
        model.Pairs.Describe(description);
        description.AddProbes((TObservation state) => model.LegalActions(state).Select(action => signature.Of((state, action))));
    }

    protected override Joint Ends(in Transition<TObservation, TAction> transition) =>
        new(Of(transition.State), transition.EndsEpisode ? null : Of(transition.NextState));

    // Not every transition knows its next action, so both ends are compared under one that depends on the state alone.
    private double Of(TObservation state) => signature.Of((state, model.LegalActions(state)[0]));
}

internal interface IModelled<TInput>
{
    LearnerModel<TInput> Modelled { get; }
}
