namespace Ktd.Functional.FSharp

open Ktd.Functional

/// A failure that a caller should expect. Functions named `try…` return one; the others raise it as a `KtdException`.
type KtdError =
    /// An option, prior or model definition is out of range.
    | InvalidSetting of message: string
    /// A transition or observation cannot be used, such as one with an unknown action.
    | InvalidInput of message: string
    /// A reward, feature or model output is NaN, infinite or too large to compute with.
    | NonFinite of message: string
    /// Two sizes that must agree do not.
    | WrongDimension of message: string
    /// A snapshot is cut, altered, of another kind or from a later version.
    | InvalidSnapshot of message: string
    /// A learner's estimates have grown without bound.
    | Diverged of message: string
    /// Rounding errors would spoil the result.
    | IllConditioned of message: string

/// A fold met an input that it could not use. Nothing that was learned before it is lost.
type FoldError<'State> =
    {
        /// The position of the bad input, from 0.
        Index: int64
        /// The state just before it.
        LastState: 'State
        /// What was wrong with it.
        Cause: KtdError
    }

/// Reads and catches expected failures.
[<RequireQualifiedAccess>]
module KtdError =
    let internal ofException (failure: KtdException) : KtdError =
        match failure.Kind with
        | ErrorKind.InvalidSetting -> InvalidSetting failure.Message
        | ErrorKind.NonFinite -> NonFinite failure.Message
        | ErrorKind.WrongDimension -> WrongDimension failure.Message
        | ErrorKind.InvalidSnapshot -> InvalidSnapshot failure.Message
        | ErrorKind.Diverged -> Diverged failure.Message
        | ErrorKind.IllConditioned -> IllConditioned failure.Message
        | _ -> InvalidInput failure.Message

    /// The cause and the place, in words.
    let message (error: KtdError) : string =
        match error with
        | InvalidSetting text
        | InvalidInput text
        | NonFinite text
        | WrongDimension text
        | InvalidSnapshot text
        | Diverged text
        | IllConditioned text -> text

    /// Raises the error, as a step of your own does to refuse an input.
    let raise (error: KtdError) : 'T =
        let kind =
            match error with
            | InvalidSetting _ -> ErrorKind.InvalidSetting
            | InvalidInput _ -> ErrorKind.InvalidInput
            | NonFinite _ -> ErrorKind.NonFinite
            | WrongDimension _ -> ErrorKind.WrongDimension
            | InvalidSnapshot _ -> ErrorKind.InvalidSnapshot
            | Diverged _ -> ErrorKind.Diverged
            | IllConditioned _ -> ErrorKind.IllConditioned

        raise (KtdException(kind, message error))

    /// The `Result` form of any function here: `model |> KtdError.catch (Learner.ktdV settings)`.
    /// Any other exception is a bug, and propagates.
    let catch (operation: 'T -> 'Result) (argument: 'T) : Result<'Result, KtdError> =
        try
            Ok(operation argument)
        with :? KtdException as failure ->
            Error(ofException failure)

/// Patterns for transitions and endings, and for the failures that lazy streams raise.
[<AutoOpen>]
module Patterns =
    /// Takes a transition apart, which also tells inference its type: `fun (Transition(state, reward, next, ending)) -> …`.
    let (|Transition|) (step: Transition<'Obs>) : 'Obs * float * 'Obs * Ending =
        step.State, step.Reward, step.NextState, step.Ending

    /// Takes a transition with an action apart into (state, action, reward, next, ending).
    let (|ActionTransition|) (step: Transition<'Obs, 'Action>) : 'Obs * 'Action * float * 'Obs * Ending =
        step.State, step.Action, step.Reward, step.NextState, step.Ending

    /// Matches an ending completely, which the enum's own cases cannot.
    let (|Continuing|Terminated|Truncated|) (ending: Ending) : Choice<unit, unit, unit> =
        match ending with
        | Ending.Continuing -> Continuing
        | Ending.Terminated -> Terminated
        | Ending.Truncated -> Truncated
        | _ -> KtdError.raise (InvalidInput $"The ending %d{int ending} is not Continuing, Terminated or Truncated.")

    /// Matches any expected failure: `try … with KtdFailure(NonFinite message) -> …`.
    let (|KtdFailure|_|) (failure: exn) : KtdError option =
        match failure with
        | :? KtdException as expected -> Some(KtdError.ofException expected)
        | _ -> None

    /// Matches the failure of a fold or scan over this type of state. Where nothing says which type, it matches any.
    let (|FoldFailure|_|) (failure: exn) : FoldError<'State> option =
        match failure with
        // Inference makes an unconstrained state `obj`.
        | :? FoldException as stopped when (failure :? FoldException<'State>) || typeof<'State> = typeof<obj> ->
            Some
                {
                    Index = stopped.Index
                    LastState = unbox<'State> stopped.BoxedLastState
                    Cause = KtdError.ofException stopped
                }
        | _ -> None

[<AutoOpen>]
module internal Interop =
    let toPair (struct (first: 'First, second: 'Second)) : 'First * 'Second = first, second

    let ofPair (first: 'First, second: 'Second) : struct ('First * 'Second) = struct (first, second)

    let toList (items: seq<'T>) : System.Collections.Generic.IReadOnlyList<'T> =
        match items with
        | :? ('T array) as array -> array
        | _ -> Seq.toArray items

    let catchFold (fold: 'Inputs -> 'State) (inputs: 'Inputs) : Result<'State, FoldError<'State>> =
        try
            Ok(fold inputs)
        with FoldFailure error ->
            Error error
