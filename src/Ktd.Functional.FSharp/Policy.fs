namespace Ktd.Functional.FSharp

open Ktd.Functional

/// Pure rules for choosing a legal action from what a learner knows. Ties break at random.
[<RequireQualifiedAccess>]
module Policy =
    /// A policy from a pure function.
    let create (choose: 'State -> 'Obs -> RandomSource -> 'Action * RandomSource) : Policy<'State, 'Obs, 'Action> =
        Policy.Create(fun state observation random -> ofPair (choose state observation random))

    /// Every legal action is equally likely.
    let uniform (learner: ActionLearner<'State, 'Obs, 'Action>) : Policy<'State, 'Obs, 'Action> = Policy.Uniform learner

    /// The action with the highest Q.
    let greedy (learner: ActionLearner<'State, 'Obs, 'Action>) : Policy<'State, 'Obs, 'Action> = Policy.Greedy learner

    /// With probability ε any legal action; otherwise the one with the highest Q.
    let epsilonGreedy (epsilon: float) (learner: ActionLearner<'State, 'Obs, 'Action>) : Policy<'State, 'Obs, 'Action> =
        Policy.EpsilonGreedy(learner, epsilon)

    /// Each action with probability proportional to exp(Q/temperature).
    let softmax (temperature: float) (learner: ActionLearner<'State, 'Obs, 'Action>) : Policy<'State, 'Obs, 'Action> =
        Policy.Softmax(learner, temperature)

    /// Each action with probability proportional to the deviation of its Q (eq. 146). It does not seek reward.
    let active (learner: KalmanLearner<'Obs, 'Action>) : Policy<KalmanState, 'Obs, 'Action> = Policy.Active learner

    /// The action with the highest mean of Q plus this many deviations.
    let optimistic (deviations: float) (learner: KalmanLearner<'Obs, 'Action>) : Policy<KalmanState, 'Obs, 'Action> =
        Policy.Optimistic(learner, deviations)

    /// Thompson sampling: the best action under a fresh draw of θ.
    let thompson (learner: KalmanLearner<'Obs, 'Action>) : Policy<KalmanState, 'Obs, 'Action> = Policy.Thompson learner

    /// A legal action, and the source to draw from next.
    let choose
        (policy: Policy<'State, 'Obs, 'Action>)
        (state: 'State)
        (observation: 'Obs)
        (random: RandomSource)
        : 'Action * RandomSource =
        toPair (policy.Choose(state, observation, random))
