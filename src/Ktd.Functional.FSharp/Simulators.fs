namespace Ktd.Functional.FSharp

open System
open System.Collections.Generic
open Ktd.Functional
open Ktd.Functional.Environments

/// How long a simulator runs: `{ Rollout.episodes 50 random with MaxSteps = Some 1000 }`.
type Rollout =
    {
        /// Episode k draws from its k-th fork, so a longer run begins with the shorter one.
        Random: RandomSource
        /// How many episodes, or `None` for an endless stream.
        Episodes: int option
        /// An episode that lasts this long is truncated.
        MaxSteps: int option
    }

/// Makes rollouts, with no limit on an episode's length.
[<RequireQualifiedAccess>]
module Rollout =
    /// One episode after another, for ever.
    let endless (random: RandomSource) : Rollout = { Random = random; Episodes = None; MaxSteps = None }

    /// This many episodes.
    let episodes (count: int) (random: RandomSource) : Rollout = { endless random with Episodes = Some count }

    let internal limits (rollout: Rollout) : Nullable<int> * Nullable<int> =
        Option.toNullable rollout.Episodes, Option.toNullable rollout.MaxSteps

module internal Outcome =
    let ofStep ((reward, next: 'Obs, ending), random: RandomSource) : struct (Outcome<'Obs> * RandomSource) =
        struct (Outcome<'Obs>(reward, next, ending), random)

    let toStep (struct (outcome: Outcome<'Obs>, random: RandomSource)) : (float * 'Obs * Ending) * RandomSource =
        (outcome.Reward, outcome.NextState, outcome.Ending), random

/// Processes with no choices to make. A step gives (reward, next state, ending), and the source to draw from next.
[<RequireQualifiedAccess>]
module Simulator =
    /// A simulator from two pure functions.
    let create
        (start: RandomSource -> 'Obs * RandomSource)
        (step: 'Obs -> RandomSource -> (float * 'Obs * Ending) * RandomSource)
        : Simulator<'Obs> =
        Simulator.Create<'Obs>(
            Func<_, _>(start >> ofPair),
            Func<_, _, _>(fun state random -> Outcome.ofStep (step state random))
        )

    /// The first state of an episode.
    let start (simulator: Simulator<'Obs>) (random: RandomSource) : 'Obs * RandomSource =
        toPair (simulator.Start random)

    /// One step from a state.
    let step
        (simulator: Simulator<'Obs>)
        (state: 'Obs)
        (random: RandomSource)
        : (float * 'Obs * Ending) * RandomSource =
        Outcome.toStep (simulator.Step(state, random))

    /// One episode after another, lazily and in constant memory.
    let transitions (rollout: Rollout) (simulator: Simulator<'Obs>) : seq<Transition<'Obs>> =
        let episodes, maxSteps = Rollout.limits rollout
        simulator.Transitions(rollout.Random, episodes, maxSteps)

/// Processes that are steered by actions. In their streams, a transition that did not terminate carries its next action.
[<RequireQualifiedAccess>]
module ActionSimulator =
    /// A simulator from its actions and two pure functions.
    let create
        (actions: seq<'Action>)
        (start: RandomSource -> 'Obs * RandomSource)
        (step: 'Obs -> 'Action -> RandomSource -> (float * 'Obs * Ending) * RandomSource)
        : Simulator<'Obs, 'Action> =
        let move = Func<_, _, _, _>(fun state action random -> Outcome.ofStep (step state action random))
        Simulator.Create<'Obs, 'Action>(actions, Func<_, _>(start >> ofPair), move)

    /// The first state of an episode.
    let start (simulator: Simulator<'Obs, 'Action>) (random: RandomSource) : 'Obs * RandomSource =
        toPair (simulator.Start random)

    /// One step from a state under an action.
    let step
        (simulator: Simulator<'Obs, 'Action>)
        (state: 'Obs)
        (action: 'Action)
        (random: RandomSource)
        : (float * 'Obs * Ending) * RandomSource =
        Outcome.toStep (simulator.Step(state, action, random))

    /// Episodes of uniformly random actions, lazily and in constant memory.
    let transitions (rollout: Rollout) (simulator: Simulator<'Obs, 'Action>) : seq<Transition<'Obs, 'Action>> =
        let episodes, maxSteps = Rollout.limits rollout
        simulator.Transitions(rollout.Random, episodes, maxSteps)

    /// Episodes under a fixed, pure rule. For a frozen policy, pass `Policy.choose policy state`.
    let follow
        (behaviour: 'Obs -> RandomSource -> 'Action * RandomSource)
        (rollout: Rollout)
        (simulator: Simulator<'Obs, 'Action>)
        : seq<Transition<'Obs, 'Action>> =
        let episodes, maxSteps = Rollout.limits rollout
        let choose = Func<_, _, _>(fun state random -> ofPair (behaviour state random))
        simulator.Transitions(choose, rollout.Random, episodes, maxSteps)

    /// The online loop, lazily: act, observe, learn. Each item is a transition, and the state that has learned from it.
    let learn
        (learner: Reducer<'State, Transition<'Obs, 'Action>>)
        (policy: Policy<'State, 'Obs, 'Action>)
        (rollout: Rollout)
        (simulator: Simulator<'Obs, 'Action>)
        : seq<Transition<'Obs, 'Action> * 'State> =
        let episodes, maxSteps = Rollout.limits rollout

        simulator.Learn(learner, policy, rollout.Random, episodes, maxSteps)
        |> Seq.map (fun experience -> experience.Transition, experience.State)

/// The simple maze (§7.4).
[<RequireQualifiedAccess>]
module Maze =
    /// The paper's behaviour: up nine times in ten, and otherwise any other way.
    let behaviour (state: float array) (random: RandomSource) : Direction * RandomSource =
        toPair (Maze.Behaviour(state, random))

/// Mountain car.
[<RequireQualifiedAccess>]
module MountainCar =
    /// The span of the position and of the velocity, for building features.
    let box (car: MountainCar) : (float * float) list = [ for bounds in car.Box -> bounds.Min, bounds.Max ]

/// Exact values on the slippery grid, for γ below 1.
[<RequireQualifiedAccess>]
module SlipperyGrid =
    let private toMap (values: seq<KeyValuePair<int, float>>) = values |> Seq.map (|KeyValue|) |> Map.ofSeq

    /// The value of each open cell under a policy.
    let values (discount: float) (policy: int -> Direction) (grid: SlipperyGrid) : Map<int, float> =
        toMap (grid.Values(Func<int, Direction> policy, discount))

    /// The values under a random policy, given as the chance of each action in each cell.
    let randomValues (discount: float) (chance: int -> Direction -> float) (grid: SlipperyGrid) : Map<int, float> =
        toMap (grid.Values(Func<int, Direction, float> chance, discount))

    /// The values under the best policy.
    let optimalValues (discount: float) (grid: SlipperyGrid) : Map<int, float> = toMap (grid.OptimalValues discount)
