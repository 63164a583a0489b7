namespace Ktd.Functional.Orleans;

// The core does not depend on Orleans, so its inputs cross the network as these stand-ins.

[GenerateSerializer]
[Alias("ktd.transition`1")]
internal record struct TransitionSurrogate<TObservation>(
    TObservation State, double Reward, TObservation NextState, int Ending, double? NoiseVariance, double? Discount, double? Weight);

[GenerateSerializer]
[Alias("ktd.action-transition`2")]
internal record struct TransitionSurrogate<TObservation, TAction>(
    Transition<TObservation> Step, TAction Action, bool HasNextAction, TAction? NextAction);

[RegisterConverter]
internal sealed class TransitionConverter<TObservation> : IConverter<Transition<TObservation>, TransitionSurrogate<TObservation>>
{
    public TransitionSurrogate<TObservation> ConvertToSurrogate(in Transition<TObservation> value) =>
        new(value.State, value.Reward, value.NextState, (int)value.Ending, value.NoiseVariance, value.Discount, value.Weight);

    public Transition<TObservation> ConvertFromSurrogate(in TransitionSurrogate<TObservation> surrogate) =>
        new(surrogate.State, surrogate.Reward, surrogate.NextState, (Ending)surrogate.Ending)
        {
            NoiseVariance = surrogate.NoiseVariance,
            Discount = surrogate.Discount,
            Weight = surrogate.Weight,
        };
}

[RegisterConverter]
internal sealed class TransitionConverter<TObservation, TAction>
    : IConverter<Transition<TObservation, TAction>, TransitionSurrogate<TObservation, TAction>>
{
    public TransitionSurrogate<TObservation, TAction> ConvertToSurrogate(in Transition<TObservation, TAction> value) =>
        new(value.WithoutActions(), value.Action, value.HasNextAction, value.NextAction);

    public Transition<TObservation, TAction> ConvertFromSurrogate(in TransitionSurrogate<TObservation, TAction> surrogate)
    {
        var step = surrogate.Step;
        var transition = new Transition<TObservation, TAction>(step.State, surrogate.Action, step.Reward, step.NextState, step.Ending)
        {
            NoiseVariance = step.NoiseVariance,
            Discount = step.Discount,
            Weight = step.Weight,
        };
        return surrogate.HasNextAction ? transition.WithNextAction(surrogate.NextAction!) : transition;
    }
}
