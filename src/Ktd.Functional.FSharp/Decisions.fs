namespace Ktd.Functional.FSharp

open System
open Ktd.Functional

/// Fixed rules for acting, and learners of their values from logs that other rules made.
[<RequireQualifiedAccess>]
module TargetPolicy =
    /// The same action in every state.
    let always (action: 'Action) : TargetPolicy<'Obs, 'Action> = TargetPolicy.Always<'Obs, 'Action> action

    /// The action that a pure function gives.
    let deterministic (choose: 'Obs -> 'Action) : TargetPolicy<'Obs, 'Action> =
        TargetPolicy.Deterministic(Func<'Obs, 'Action> choose)

    /// Each action with the probability that a pure function gives. In each state they must sum to 1.
    let stochastic (probabilities: 'Obs -> ('Action * float) list) : TargetPolicy<'Obs, 'Action> =
        TargetPolicy.Stochastic(Func<'Obs, _>(fun state -> probabilities state |> Seq.map ofPair))

    /// The probabilities that some rows list. States that are not listed are not covered.
    let table (rows: seq<'Obs * 'Action * float>) : TargetPolicy<'Obs, 'Action> =
        TargetPolicy.Table(rows |> Seq.map (fun (state, action, chance) -> struct (state, action, chance)))

    /// The actions that a policy may take in a state, with their probabilities. Empty if it does not cover the state.
    let probabilities (policy: TargetPolicy<'Obs, 'Action>) (observation: 'Obs) : ('Action * float) list =
        [ for choice in policy.Probabilities observation -> toPair choice ]

    /// LSTD for the policy's action values, from expected next features. It can be summarised.
    let lstd
        (settings: LstdSettings)
        (features: ActionFeatures<'Obs, 'Action>)
        (policy: TargetPolicy<'Obs, 'Action>)
        : ActionLearner<LstdState, 'Obs, 'Action> =
        Learner.LstdQ(features, policy, LstdSettings.toOptions settings)

    /// The fixed-point Kalman filter for the policy's action values, which can follow a drift.
    let fixedPoint
        (settings: KtdSettings)
        (features: ActionFeatures<'Obs, 'Action>)
        (policy: TargetPolicy<'Obs, 'Action>)
        : KalmanLearner<'Obs, 'Action> =
        Learner.FixedPointQ(features, policy, KtdSettings.toOptions settings)

    /// The policy's value of a state, from a learner of its action values.
    let value
        (policy: TargetPolicy<'Obs, 'Action>)
        (learner: ActionLearner<'State, 'Obs, 'Action>)
        (state: 'State)
        (observation: 'Obs)
        : float =
        Learner.ValueUnder(learner, policy, state, observation)

/// Policies to compare with a log.
[<RequireQualifiedAccess>]
module NamedPolicy =
    /// A policy under the name that results and warnings call it by.
    let create (name: string) (policy: TargetPolicy<Observation, string>) : NamedPolicy = NamedPolicy(name, policy)

    /// The policy that some examples show, such as what a rule would have done in each row of a log.
    let ofExamples (name: string) (examples: seq<Observation * string>) : NamedPolicy =
        NamedPolicy.FromExamples(name, Seq.map ofPair examples)

/// From logs with actions to decisions.
[<RequireQualifiedAccess>]
module Decide =
    /// Each policy's expected return from the start of an episode, and its gain over the logged behaviour.
    let compare
        (settings: DecisionSettings)
        (policies: seq<NamedPolicy>)
        (logs: seq<TransitionLog>)
        : PolicyComparison =
        Decide.Compare(DecisionSettings.toOptions settings, policies, toList logs)

    /// The comparison, or what is wrong with the settings, the policies or the logs.
    let tryCompare
        (settings: DecisionSettings)
        (policies: seq<NamedPolicy>)
        (logs: seq<TransitionLog>)
        : Result<PolicyComparison, KtdError> =
        KtdError.catch (compare settings policies) logs

    /// A cautious policy, and its worth on episodes that did not shape it.
    let improve (settings: DecisionSettings) (logs: seq<TransitionLog>) : Improvement =
        Decide.Improve(DecisionSettings.toOptions settings, toList logs)

    /// The improvement, or what is wrong with the settings or the logs.
    let tryImprove (settings: DecisionSettings) (logs: seq<TransitionLog>) : Result<Improvement, KtdError> =
        KtdError.catch (improve settings) logs

    /// A policy's value as the propensities correct it, if there were any.
    let doublyRobust (value: PolicyValue) : IntervalEstimate option = Option.ofNullable value.DoublyRobust

    /// What the log did most in a place, if it ever acted there.
    let loggedAction (departure: Departure) : string option = Option.ofObj departure.LoggedAction

/// Policies that `Decide.improve` learned.
[<RequireQualifiedAccess>]
module ImprovedPolicy =
    /// The best action in a state, and the value of each action that the log supports there.
    let advise (policy: ImprovedPolicy) (state: Observation) : string * Map<string, float> =
        let advice = policy.Advise state
        advice.BestAction, advice.Values |> Seq.map (|KeyValue|) |> Map.ofSeq

    /// The rule that takes the best action, to compare on other logs.
    let toTarget (policy: ImprovedPolicy) : TargetPolicy<Observation, string> = policy.ToTarget()

    /// The policy with this text of your own, which is saved with it.
    let withNotes (notes: Map<string, string>) (policy: ImprovedPolicy) : ImprovedPolicy = policy.WithNotes notes

/// Exact values of retention offers.
[<RequireQualifiedAccess>]
module RetentionOffers =
    /// A new customer's expected revenue under a policy, given as the chance of each offer to each customer.
    let startValue
        (discount: float)
        (chance: Environments.Customer -> string -> float)
        (offers: Environments.RetentionOffers)
        : float =
        offers.StartValue(Func<Environments.Customer, string, float> chance, discount)
