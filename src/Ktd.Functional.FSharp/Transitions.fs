namespace Ktd.Functional.FSharp

open System
open System.Collections.Generic
open System.Linq
open Ktd.Functional

/// Steps of a process, for learning the value of states.
[<RequireQualifiedAccess>]
module Transition =
    let private timeStep (state: 'Obs, reward: float, ending: Ending) = TimeStep<'Obs>(state, reward, ending)

    /// A step after which the episode goes on.
    let create (state: 'Obs) (reward: float) (next: 'Obs) : Transition<'Obs> = Transition<'Obs>(state, reward, next)

    /// The step that ends an episode: its reward counts, and nothing follows.
    let terminated (state: 'Obs) (reward: float) : Transition<'Obs> =
        Transition<'Obs>(state, reward, state, Ending.Terminated)

    /// The step at which the record stops while the process goes on: the next state keeps its value.
    let truncated (state: 'Obs) (reward: float) (next: 'Obs) : Transition<'Obs> =
        Transition<'Obs>(state, reward, next, Ending.Truncated)

    /// This step with another ending.
    let withEnding (ending: Ending) (step: Transition<'Obs>) : Transition<'Obs> =
        Transition<'Obs>(step.State, step.Reward, step.NextState, ending, NoiseVariance = step.NoiseVariance)

    /// This step with a noise variance of its own. A larger one weighs it less (eq. 119).
    let withNoiseVariance (variance: float) (step: Transition<'Obs>) : Transition<'Obs> =
        Transition<'Obs>(step.State, step.Reward, step.NextState, step.Ending, NoiseVariance = Nullable variance)

    /// This step between converted states. What follows a terminated step is never read.
    let map (convert: 'Source -> 'Obs) (step: Transition<'Source>) : Transition<'Obs> =
        let state = convert step.State
        let next = if step.Ending = Ending.Terminated then state else convert step.NextState
        Transition<'Obs>(state, step.Reward, next, step.Ending, NoiseVariance = step.NoiseVariance)

    /// The step's own noise variance, if it has one.
    let noiseVariance (step: Transition<'Obs>) : float option = Option.ofNullable step.NoiseVariance

    /// Pairs each (state, reward, ending) row with the next, lazily. A truncated row only supplies a next state.
    let ofSteps (steps: seq<'Obs * float * Ending>) : seq<Transition<'Obs>> =
        TimeSteps.ToTransitions(Seq.map timeStep steps)

    /// `ofSteps` for an asynchronous stream.
    let ofAsyncSteps (steps: IAsyncEnumerable<'Obs * float * Ending>) : IAsyncEnumerable<Transition<'Obs>> =
        TimeSteps.ToTransitions(steps.Select(Func<'Obs * float * Ending, TimeStep<'Obs>> timeStep))

    /// `ofSteps` for an observable.
    let ofObservableSteps (steps: IObservable<'Obs * float * Ending>) : IObservable<Transition<'Obs>> =
        TimeSteps.ToTransitions(Observable.map timeStep steps)

/// Steps of a controlled process, for learning the value of actions.
[<RequireQualifiedAccess>]
module ActionTransition =
    let private timeStep (state: 'Obs, action: 'Action, reward: float, ending: Ending) =
        TimeStep<'Obs, 'Action>(state, action, reward, ending)

    let private keepNextAction (original: Transition<'Source, 'Action>) (copy: Transition<'Obs, 'Action>) =
        if original.HasNextAction then copy.WithNextAction original.NextAction else copy

    let private rebuild (ending: Ending) (variance: Nullable<float>) (step: Transition<'Obs, 'Action>) =
        Transition<'Obs, 'Action>(
            step.State,
            step.Action,
            step.Reward,
            step.NextState,
            ending,
            NoiseVariance = variance
        )
        |> keepNextAction step

    /// A step after which the episode goes on.
    let create (state: 'Obs) (action: 'Action) (reward: float) (next: 'Obs) : Transition<'Obs, 'Action> =
        Transition<'Obs, 'Action>(state, action, reward, next)

    /// The step that ends an episode: its reward counts, and nothing follows.
    let terminated (state: 'Obs) (action: 'Action) (reward: float) : Transition<'Obs, 'Action> =
        Transition<'Obs, 'Action>(state, action, reward, state, Ending.Terminated)

    /// The step at which the record stops while the process goes on: the next state keeps its value.
    let truncated (state: 'Obs) (action: 'Action) (reward: float) (next: 'Obs) : Transition<'Obs, 'Action> =
        Transition<'Obs, 'Action>(state, action, reward, next, Ending.Truncated)

    /// This step with another ending.
    let withEnding (ending: Ending) (step: Transition<'Obs, 'Action>) : Transition<'Obs, 'Action> =
        rebuild ending step.NoiseVariance step

    /// This step with a noise variance of its own. A larger one weighs it less (eq. 119).
    let withNoiseVariance (variance: float) (step: Transition<'Obs, 'Action>) : Transition<'Obs, 'Action> =
        rebuild step.Ending (Nullable variance) step

    /// This step with what was done in the next state, which SARSA learners need unless it terminated.
    let withNextAction (action: 'Action) (step: Transition<'Obs, 'Action>) : Transition<'Obs, 'Action> =
        step.WithNextAction action

    /// This step between converted states. What follows a terminated step is never read.
    let map (convert: 'Source -> 'Obs) (step: Transition<'Source, 'Action>) : Transition<'Obs, 'Action> =
        let (Transition(state, reward, next, ending)) = Transition.map convert (step.WithoutActions())

        Transition<'Obs, 'Action>(state, step.Action, reward, next, ending, NoiseVariance = step.NoiseVariance)
        |> keepNextAction step

    /// The step's own noise variance, if it has one.
    let noiseVariance (step: Transition<'Obs, 'Action>) : float option = Option.ofNullable step.NoiseVariance

    /// What was done in the next state, if that is known.
    let nextAction (step: Transition<'Obs, 'Action>) : 'Action option =
        if step.HasNextAction then Some step.NextAction else None

    /// This step as a learner of state values sees it.
    let withoutActions (step: Transition<'Obs, 'Action>) : Transition<'Obs> = step.WithoutActions()

    /// Pairs each (state, action, reward, ending) row with the next, lazily, which also gives the next actions.
    let ofSteps (steps: seq<'Obs * 'Action * float * Ending>) : seq<Transition<'Obs, 'Action>> =
        TimeSteps.ToTransitions(Seq.map timeStep steps)

    /// `ofSteps` for an asynchronous stream.
    let ofAsyncSteps
        (steps: IAsyncEnumerable<'Obs * 'Action * float * Ending>)
        : IAsyncEnumerable<Transition<'Obs, 'Action>> =
        TimeSteps.ToTransitions(steps.Select(Func<'Obs * 'Action * float * Ending, TimeStep<'Obs, 'Action>> timeStep))

    /// `ofSteps` for an observable.
    let ofObservableSteps
        (steps: IObservable<'Obs * 'Action * float * Ending>)
        : IObservable<Transition<'Obs, 'Action>> =
        TimeSteps.ToTransitions(Observable.map timeStep steps)
