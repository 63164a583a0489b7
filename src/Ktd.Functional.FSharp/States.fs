namespace Ktd.Functional.FSharp

open System
open Ktd.Functional

/// All that a Kalman learner has learned.
[<RequireQualifiedAccess>]
module KalmanState =
    /// The state that holds a belief after this many transitions, so that a learner can go on from it.
    let create (steps: int64) (belief: Belief) : KalmanState = KalmanState(belief, steps)

    /// How surprising the latest transition was, if there has been one.
    let lastInnovation (state: KalmanState) : Innovation option = Option.ofNullable state.LastInnovation

/// All that a gradient learner has learned.
[<RequireQualifiedAccess>]
module TdState =
    /// The state that holds the parameters after this many transitions, so that a learner can go on from it.
    let create (steps: int64) (parameters: seq<float>) : TdState = TdState(toList parameters, steps)

/// The state of `Learner.byKey`.
[<RequireQualifiedAccess>]
module Keyed =
    /// The state of a key, if it has been seen.
    let tryFind (key: 'Key) (states: Keyed<'Key, 'State>) : 'State option =
        match states.TryGetValue key with
        | true, state -> Some state
        | _ -> None

    /// The state of each key.
    let toMap (states: Keyed<'Key, 'State>) : Map<'Key, 'State> = states |> Seq.map (|KeyValue|) |> Map.ofSeq

/// The state of `Learner.skipBad`.
[<RequireQualifiedAccess>]
module Tolerant =
    /// Why the first input was skipped, if any was.
    let firstError (state: Tolerant<'State>) : string option = Option.ofObj state.FirstError

/// States to and from bytes. A snapshot holds the whole state, but not the learner.
[<RequireQualifiedAccess>]
module Snapshot =
    /// The bytes of a state of one of the library's learners.
    let save<'State when 'State: not struct and 'State :> ISavable> (state: 'State) : byte array = Snapshot.Save state

    /// The state that the bytes hold. Its type is inferred from its use.
    let load<'State when 'State: not struct and 'State :> ISavable> (bytes: byte array) : 'State =
        Snapshot.Load<'State>(ReadOnlyMemory bytes)

    /// The state, or why the bytes do not hold one.
    let tryLoad<'State when 'State: not struct and 'State :> ISavable> (bytes: byte array) : Result<'State, KtdError> =
        KtdError.catch load<'State> bytes
