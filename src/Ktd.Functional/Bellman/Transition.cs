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
    public double? NoiseVariance
    {
        get => Own.NoiseVariance.Value;
        init => Own = Own with { NoiseVariance = new(value) };
    }

    /// <summary>
    /// Replaces the learner's γ for this step, in [0, 1]. For steps of unequal length, use γ to the power of the time that passed.
    /// A terminated step still has nothing after it.
    /// </summary>
    public double? Discount
    {
        get => Own.Discount.Value;
        init => Own = Own with { Discount = new(value) };
    }

    /// <summary>
    /// How many transitions like it this one stands for: any positive number, and 1 if null. For a learner that remembers its
    /// episode, give every step of an episode the same weight, which then counts the whole episode that many times.
    /// </summary>
    public double? Weight
    {
        get => Own.Weight.Value;
        init => Own = Own with { Weight = new(value) };
    }

    /// <inheritdoc/>
    public bool EndsEpisode => Ending != Ending.Continuing;

    internal OwnTerms Own { get; init; }

    /// <summary>If set, learners take the expected value of these in place of the value of <see cref="NextState"/>.</summary>
    internal Mixture<TObservation>? NextStates { get; init; }

    /// <summary>Marks a record's last row, whose <see cref="NextState"/> is a placeholder. Learners do not look at it.</summary>
    internal bool NextStateIsUnknown { get; init; }

    /// <summary>This step between converted states, with all else kept. What follows a terminated step is never converted.</summary>
    public Transition<TResult> Map<TResult>(Func<TObservation, TResult> convert)
    {
        var state = convert(State);
        var next = Ending == Ending.Terminated ? state : convert(NextState);
        return Between(state, next, NextStates?.Map(convert));
    }

    /// <summary>The weight of the next value, for a learner with this γ.</summary>
    internal double DiscountOr(double discount) => StepTerms.DiscountOf(Ending, Own, discount);

    /// <summary>This step between other states.</summary>
    internal Transition<TNode> Between<TNode>(TNode state, TNode next, Mixture<TNode>? nextStates) =>
        new(state, Reward, next, Ending) { Own = Own, NextStates = nextStates, NextStateIsUnknown = NextStateIsUnknown };

    /// <summary>This step with an action, which is also the action in each of its <see cref="NextStates"/>.</summary>
    internal Transition<TObservation, TAction> WithAction<TAction>(TAction action) =>
        new(State, action, Reward, NextState, Ending)
        {
            Own = Own,
            NextStates = NextStates is null ? null : Paired(NextStates, action),
            NextStateIsUnknown = NextStateIsUnknown,
        };

    // Apart from WithAction, which would otherwise allocate the closure for every transition.
    private static Mixture<TObservation, TAction> Paired<TAction>(Mixture<TObservation> states, TAction action) =>
        new(states.Map(state => (state, action)));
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
    public double? NoiseVariance
    {
        get => Own.NoiseVariance.Value;
        init => Own = Own with { NoiseVariance = new(value) };
    }

    /// <inheritdoc cref="Transition{TObservation}.Discount"/>
    public double? Discount
    {
        get => Own.Discount.Value;
        init => Own = Own with { Discount = new(value) };
    }

    /// <inheritdoc cref="Transition{TObservation}.Weight"/>
    public double? Weight
    {
        get => Own.Weight.Value;
        init => Own = Own with { Weight = new(value) };
    }

    /// <inheritdoc/>
    public bool EndsEpisode => Ending != Ending.Continuing;

    /// <summary>Whether <see cref="NextAction"/> is known. SARSA learners need it unless the step terminated.</summary>
    public bool HasNextAction { get; private init; }

    /// <summary>What was done in the next state, if <see cref="HasNextAction"/>.</summary>
    public TAction? NextAction { get; private init; }

    internal OwnTerms Own { get; init; }

    /// <summary>If set, learners take the expected value of these in place of that of the next state and action.</summary>
    internal Mixture<TObservation, TAction>? NextStates { get; init; }

    /// <inheritdoc cref="Transition{TObservation}.NextStateIsUnknown"/>
    internal bool NextStateIsUnknown { get; init; }

    /// <summary>This step, with what was done in the next state.</summary>
    public Transition<TObservation, TAction> WithNextAction(TAction action) => this with { HasNextAction = true, NextAction = action };

    /// <summary>This step as a learner of state values sees it.</summary>
    public Transition<TObservation> WithoutActions() => Between(State, NextState, NextStates?.States);

    /// <inheritdoc cref="Transition{TObservation}.Map"/>
    public Transition<TResult, TAction> Map<TResult>(Func<TObservation, TResult> convert)
    {
        var moved = Between(State, NextState, null).Map(convert).WithAction(Action);
        return moved with { HasNextAction = HasNextAction, NextAction = NextAction, NextStates = NextStates?.Map(convert) };
    }

    /// <inheritdoc cref="Transition{TObservation}.DiscountOr"/>
    internal double DiscountOr(double discount) => StepTerms.DiscountOf(Ending, Own, discount);

    /// <summary>SARSA is value learning on the chain of state-action pairs (§3.2.4).</summary>
    internal Transition<(TObservation, TAction)> OverPairs() =>
        HasNextAction || Ending == Ending.Terminated || NextStates is not null
            ? OverPairs(NextAction!, NextStates?.Pairs)
            : throw Fail.Input(
                $"The transition has no next action, which SARSA needs unless the episode terminated. Add it with WithNextAction.");

    /// <summary>This step in the chain of pairs, followed by another action or by a mixture, such as a target policy's.</summary>
    internal Transition<(TObservation, TAction)> OverPairs(TAction nextAction, Mixture<(TObservation, TAction)>? nextPairs) =>
        Between((State, Action), (NextState, nextAction), nextPairs);

    private Transition<TNode> Between<TNode>(TNode state, TNode next, Mixture<TNode>? nextStates) =>
        new(state, Reward, next, Ending) { Own = Own, NextStates = nextStates, NextStateIsUnknown = NextStateIsUnknown };
}
