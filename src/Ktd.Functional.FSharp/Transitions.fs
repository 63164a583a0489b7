namespace Ktd.Functional.FSharp

open System
open System.Collections.Generic
open System.Linq
open Ktd.Functional

/// The parts of a transition that can be replaced. F# has no `with` for a C# record, so each module rebuilds one from these.
[<Struct>]
type private Terms =
    {
        Ending: Ending
        Variance: Nullable<float>
        Gamma: Nullable<float>
        Copies: Nullable<float>
    }

/// Steps of a process, for learning the value of states.
[<RequireQualifiedAccess>]
module Transition =
    let private timeStep (state: 'Obs, reward: float, ending: Ending) = TimeStep<'Obs>(state, reward, ending)

    let private termsOf (step: Transition<'Obs>) =
        {
            Ending = step.Ending
            Variance = step.NoiseVariance
            Gamma = step.Discount
            Copies = step.Weight
        }

    let private rebuild (terms: Terms) (step: Transition<'Obs>) =
        Transition<'Obs>(
            step.State,
            step.Reward,
            step.NextState,
            terms.Ending,
            NoiseVariance = terms.Variance,
            Discount = terms.Gamma,
            Weight = terms.Copies
        )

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
        rebuild { termsOf step with Ending = ending } step

    /// This step with a noise variance of its own. A larger one weighs it less (eq. 119).
    let withNoiseVariance (variance: float) (step: Transition<'Obs>) : Transition<'Obs> =
        rebuild { termsOf step with Variance = Nullable variance } step

    /// This step with a discount of its own, in place of the learner's γ.
    let withDiscount (discount: float) (step: Transition<'Obs>) : Transition<'Obs> =
        rebuild { termsOf step with Gamma = Nullable discount } step

    /// This step standing for that many like it.
    let withWeight (weight: float) (step: Transition<'Obs>) : Transition<'Obs> =
        rebuild { termsOf step with Copies = Nullable weight } step

    /// This step between converted states. What follows a terminated step is never read.
    let map (convert: 'Source -> 'Obs) (step: Transition<'Source>) : Transition<'Obs> =
        step.Map(Func<'Source, 'Obs> convert)

    /// The step's own noise variance, if it has one.
    let noiseVariance (step: Transition<'Obs>) : float option = Option.ofNullable step.NoiseVariance

    /// The step's own discount, if it has one.
    let discount (step: Transition<'Obs>) : float option = Option.ofNullable step.Discount

    /// How many like it the step stands for, if that is set.
    let weight (step: Transition<'Obs>) : float option = Option.ofNullable step.Weight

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

    let private keepNextAction (original: Transition<'Obs, 'Action>) (copy: Transition<'Obs, 'Action>) =
        if original.HasNextAction then copy.WithNextAction original.NextAction else copy

    let private termsOf (step: Transition<'Obs, 'Action>) =
        {
            Ending = step.Ending
            Variance = step.NoiseVariance
            Gamma = step.Discount
            Copies = step.Weight
        }

    let private rebuild (terms: Terms) (step: Transition<'Obs, 'Action>) =
        Transition<'Obs, 'Action>(
            step.State,
            step.Action,
            step.Reward,
            step.NextState,
            terms.Ending,
            NoiseVariance = terms.Variance,
            Discount = terms.Gamma,
            Weight = terms.Copies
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
        rebuild { termsOf step with Ending = ending } step

    /// This step with a noise variance of its own. A larger one weighs it less (eq. 119).
    let withNoiseVariance (variance: float) (step: Transition<'Obs, 'Action>) : Transition<'Obs, 'Action> =
        rebuild { termsOf step with Variance = Nullable variance } step

    /// This step with a discount of its own, in place of the learner's γ.
    let withDiscount (discount: float) (step: Transition<'Obs, 'Action>) : Transition<'Obs, 'Action> =
        rebuild { termsOf step with Gamma = Nullable discount } step

    /// This step standing for that many like it.
    let withWeight (weight: float) (step: Transition<'Obs, 'Action>) : Transition<'Obs, 'Action> =
        rebuild { termsOf step with Copies = Nullable weight } step

    /// This step with what was done in the next state, which SARSA learners need unless it terminated.
    let withNextAction (action: 'Action) (step: Transition<'Obs, 'Action>) : Transition<'Obs, 'Action> =
        step.WithNextAction action

    /// This step between converted states. What follows a terminated step is never read.
    let map (convert: 'Source -> 'Obs) (step: Transition<'Source, 'Action>) : Transition<'Obs, 'Action> =
        step.Map(Func<'Source, 'Obs> convert)

    /// The step's own noise variance, if it has one.
    let noiseVariance (step: Transition<'Obs, 'Action>) : float option = Option.ofNullable step.NoiseVariance

    /// The step's own discount, if it has one.
    let discount (step: Transition<'Obs, 'Action>) : float option = Option.ofNullable step.Discount

    /// How many like it the step stands for, if that is set.
    let weight (step: Transition<'Obs, 'Action>) : float option = Option.ofNullable step.Weight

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
