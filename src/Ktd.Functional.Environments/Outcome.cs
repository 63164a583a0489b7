namespace Ktd.Functional.Environments;

/// <summary>What one step of a simulator led to.</summary>
/// <param name="Reward">What the step earned.</param>
/// <param name="NextState">Where it led.</param>
/// <param name="Ending">How it left its episode.</param>
public readonly record struct Outcome<TObservation>(double Reward, TObservation NextState, Ending Ending = Ending.Continuing);

/// <summary>One turn of an online loop.</summary>
/// <param name="Transition">What happened.</param>
/// <param name="State">The learner's state after learning from it.</param>
public readonly record struct Experience<TState, TObservation, TAction>(Transition<TObservation, TAction> Transition, TState State);
