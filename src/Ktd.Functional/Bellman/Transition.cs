namespace Ktd.Functional;

/// <summary>What every kind of transition has.</summary>
public interface ITransition
{
    /// <summary>The reward that the transition earned.</summary>
    double Reward { get; }

    /// <summary>How the transition left its episode.</summary>
    Ending Ending { get; }

    /// <summary>Whether the episode terminated or was truncated here.</summary>
    bool EndsEpisode { get; }
}

/// <summary>One step of a process, for learning the value of states.</summary>
/// <param name="State">Where the step began.</param>
/// <param name="Reward">What it earned.</param>
/// <param name="NextState">Where it led.</param>
/// <param name="Ending">How it left its episode.</param>
public readonly record struct Transition<TObservation>(
    TObservation State, double Reward, TObservation NextState, Ending Ending = Ending.Continuing) : ITransition
{
    /// <summary>
    /// Replaces the learner's noise variance for this step; a larger one weighs it less (eq. 119). With coloured
    /// noise it is the variance of the next state's residual (eq. 105), and on an episode's first step the start's too.
    /// </summary>
    public double? NoiseVariance { get; init; }

    /// <inheritdoc/>
    public bool EndsEpisode => Ending != Ending.Continuing;
}

/// <summary>One step of a controlled process, for learning the value of actions.</summary>
/// <param name="State">Where the step began.</param>
/// <param name="Action">What was done.</param>
/// <param name="Reward">What it earned.</param>
/// <param name="NextState">Where it led.</param>
/// <param name="Ending">How it left its episode.</param>
public readonly record struct Transition<TObservation, TAction>(
    TObservation State, TAction Action, double Reward, TObservation NextState, Ending Ending = Ending.Continuing) : ITransition
{
    /// <inheritdoc cref="Transition{TObservation}.NoiseVariance"/>
    public double? NoiseVariance { get; init; }

    /// <inheritdoc/>
    public bool EndsEpisode => Ending != Ending.Continuing;

    /// <summary>Whether <see cref="NextAction"/> is known. SARSA learners need it unless the step terminated.</summary>
    public bool HasNextAction { get; private init; }

    /// <summary>What was done in the next state, if <see cref="HasNextAction"/>.</summary>
    public TAction? NextAction { get; private init; }

    /// <summary>This step, with what was done in the next state.</summary>
    public Transition<TObservation, TAction> WithNextAction(TAction action) => this with { HasNextAction = true, NextAction = action };

    /// <summary>This step as a learner of state values sees it.</summary>
    public Transition<TObservation> WithoutActions() => new(State, Reward, NextState, Ending) { NoiseVariance = NoiseVariance };

    /// <summary>SARSA is value learning on the chain of state-action pairs (§3.2.4).</summary>
    internal Transition<(TObservation, TAction)> OverPairs() =>
        HasNextAction || Ending == Ending.Terminated
            ? new((State, Action), Reward, (NextState, NextAction!), Ending) { NoiseVariance = NoiseVariance }
            : throw Fail.Input($"The transition has no next action, which SARSA needs unless the episode terminated. Add it with WithNextAction.");
}
