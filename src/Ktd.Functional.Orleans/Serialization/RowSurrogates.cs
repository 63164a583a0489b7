namespace Ktd.Functional.Orleans;

[GenerateSerializer]
[Alias("ktd.time-step`1")]
internal record struct TimeStepSurrogate<TObservation>(TObservation State, double Reward, int Ending);

[GenerateSerializer]
[Alias("ktd.action-time-step`2")]
internal record struct TimeStepSurrogate<TObservation, TAction>(TObservation State, TAction Action, double Reward, int Ending);

[GenerateSerializer]
[Alias("ktd.observation")]
internal record struct ObservationSurrogate(double[] Numbers, string[] Texts);

[RegisterConverter]
internal sealed class TimeStepConverter<TObservation> : IConverter<TimeStep<TObservation>, TimeStepSurrogate<TObservation>>
{
    public TimeStepSurrogate<TObservation> ConvertToSurrogate(in TimeStep<TObservation> value) =>
        new(value.State, value.Reward, (int)value.Ending);

    public TimeStep<TObservation> ConvertFromSurrogate(in TimeStepSurrogate<TObservation> surrogate) =>
        new(surrogate.State, surrogate.Reward, (Ending)surrogate.Ending);
}

[RegisterConverter]
internal sealed class TimeStepConverter<TObservation, TAction>
    : IConverter<TimeStep<TObservation, TAction>, TimeStepSurrogate<TObservation, TAction>>
{
    public TimeStepSurrogate<TObservation, TAction> ConvertToSurrogate(in TimeStep<TObservation, TAction> value) =>
        new(value.State, value.Action, value.Reward, (int)value.Ending);

    public TimeStep<TObservation, TAction> ConvertFromSurrogate(in TimeStepSurrogate<TObservation, TAction> surrogate) =>
        new(surrogate.State, surrogate.Action, surrogate.Reward, (Ending)surrogate.Ending);
}

[RegisterConverter]
internal sealed class ObservationConverter : IConverter<Observation, ObservationSurrogate>
{
    public ObservationSurrogate ConvertToSurrogate(in Observation value) => new([.. value.Numbers], [.. value.Texts]);

    public Observation ConvertFromSurrogate(in ObservationSurrogate surrogate) => Observation.Of(surrogate.Numbers, surrogate.Texts);
}
