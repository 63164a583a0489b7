namespace Ktd.Functional.FSharp

open System
open Ktd.Functional

/// One learner for many episodes whose inputs arrive mixed. `key` gives an input's episode. An episode is truncated once
/// `maxIdle` inputs have passed without it, so no more are ever open. A step is (state, reward, ending), as in `ofSteps`.
[<RequireQualifiedAccess>]
module Interleave =
    /// For inputs that each hold a whole transition.
    let transitions
        (maxIdle: int)
        (key: 'Input -> 'Key)
        (transition: 'Input -> 'Transition)
        (learner: Reducer<'State, 'Transition>)
        : Reducer<Interleaved<'Key, 'State>, 'Input> =
        Learner.Interleave(learner, Func<'Input, 'Key> key, Func<'Input, 'Transition> transition, maxIdle)

    /// For inputs that have no next state. Each step is held until its key's next one arrives.
    let steps
        (maxIdle: int)
        (key: 'Input -> 'Key)
        (step: 'Input -> 'Obs * float * Ending)
        (learner: Reducer<'State, Transition<'Obs>>)
        : Reducer<Interleaved<'Key, 'State>, 'Input> =
        let stepOf = Func<'Input, TimeStep<'Obs>>(step >> TimeStep<'Obs>)
        Learner.InterleaveSteps(learner, Func<'Input, 'Key> key, stepOf, maxIdle)

    /// `steps` of (state, action, reward, ending).
    let actionSteps
        (maxIdle: int)
        (key: 'Input -> 'Key)
        (step: 'Input -> 'Obs * 'Action * float * Ending)
        (learner: Reducer<'State, Transition<'Obs, 'Action>>)
        : Reducer<Interleaved<'Key, 'State>, 'Input> =
        let stepOf = Func<'Input, TimeStep<'Obs, 'Action>>(step >> TimeStep<'Obs, 'Action>)
        Learner.InterleaveSteps(learner, Func<'Input, 'Key> key, stepOf, maxIdle)

    /// `steps` where each episode folds its own memory, which a step sees as it was before the input.
    let stepsWith
        (memory: Reducer<'Memory, 'Input>)
        (maxIdle: int)
        (key: 'Input -> 'Key)
        (step: 'Memory -> 'Input -> 'Obs * float * Ending)
        (learner: Reducer<'State, Transition<'Obs>>)
        : Reducer<Interleaved<'Key, 'State>, 'Input> =
        let stepOf = Func<'Memory, 'Input, TimeStep<'Obs>>(fun past input -> step past input |> TimeStep<'Obs>)
        Learner.InterleaveSteps(learner, Func<'Input, 'Key> key, memory, stepOf, maxIdle)

    /// `stepsWith` with actions.
    let actionStepsWith
        (memory: Reducer<'Memory, 'Input>)
        (maxIdle: int)
        (key: 'Input -> 'Key)
        (step: 'Memory -> 'Input -> 'Obs * 'Action * float * Ending)
        (learner: Reducer<'State, Transition<'Obs, 'Action>>)
        : Reducer<Interleaved<'Key, 'State>, 'Input> =
        let stepOf =
            Func<'Memory, 'Input, TimeStep<'Obs, 'Action>>(fun past input -> step past input |> TimeStep<'Obs, 'Action>)

        Learner.InterleaveSteps(learner, Func<'Input, 'Key> key, memory, stepOf, maxIdle)
