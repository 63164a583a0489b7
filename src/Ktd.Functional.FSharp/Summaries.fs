namespace Ktd.Functional.FSharp

open System
open Ktd.Functional

/// Reducers that sum a log far faster than their learners could. `Learner.fold` and the combinators take them too.
[<RequireQualifiedAccess>]
module Summariser =
    /// The summariser of a linear KTD-V or XKTD-V learner without process noise.
    let ofKalman (learner: KalmanLearner<'Obs>) : Summariser<KalmanState, Transition<'Obs>> = Learner.Summariser learner

    /// The summariser of a linear KTD-SARSA or XKTD-SARSA learner without process noise.
    let ofKalmanSarsa (learner: KalmanLearner<'Obs, 'Action>) : Summariser<KalmanState, Transition<'Obs, 'Action>> =
        Learner.Summariser learner

    /// The summariser of an LSTD learner.
    let ofLstd (learner: ValueLearner<LstdState, 'Obs>) : Summariser<LstdState, Transition<'Obs>> =
        Learner.Summariser learner

    /// The summariser of an LSTD learner on state-action pairs.
    let ofLstdSarsa
        (learner: ActionLearner<LstdState, 'Obs, 'Action>)
        : Summariser<LstdState, Transition<'Obs, 'Action>> =
        Learner.Summariser learner

/// The sums that stand for a log of any length. With `empty` and `merge` they form a commutative monoid, to rounding.
[<RequireQualifiedAccess>]
module Summary =
    /// The summary of no transitions, for every learner.
    let empty: Summary = Summary.Empty

    /// The summary of a log, on every core. The bits do not depend on how many there are.
    let ofLog (summariser: Summariser<'State, 'Input>) (inputs: seq<'Input>) : Summary = summariser.FoldParallel inputs

    /// `ofLog` on at most this many threads.
    let ofLogOn (threads: int) (summariser: Summariser<'State, 'Input>) (inputs: seq<'Input>) : Summary =
        summariser.FoldParallel(inputs, Nullable threads)

    /// The summary, or the first bad input with the summary of those before it.
    let tryOfLog (summariser: Summariser<'State, 'Input>) (inputs: seq<'Input>) : Result<Summary, FoldError<Summary>> =
        catchFold (ofLog summariser) inputs

    /// The summary of both logs, in which an unfinished episode counts as truncated.
    let merge (first: Summary) (second: Summary) : Summary = first.Merge second

    /// The summary of both logs, or which of their settings differ.
    let tryMerge (first: Summary) (second: Summary) : Result<Summary, KtdError> = KtdError.catch (merge first) second

    /// The summary of all the logs.
    let mergeAll (summaries: seq<Summary>) : Summary = Seq.fold merge empty summaries

    /// The state that the summariser's learner would have reached, from which it can go on. Costs O(p³).
    let toState (summariser: Summariser<'State, 'Input>) (summary: Summary) : 'State = summariser.ToState summary

    /// `toState`, accepting an estimated relative rounding error up to the tolerance.
    let toStateWithin (tolerance: float) (summariser: Summariser<'State, 'Input>) (summary: Summary) : 'State =
        summariser.ToState(summary, tolerance)

    /// The state, or why the summary does not fit or is too ill-conditioned.
    let tryToState (summariser: Summariser<'State, 'Input>) (summary: Summary) : Result<'State, KtdError> =
        KtdError.catch (toState summariser) summary

    /// The summary of what a state has learned, with the prior taken out, so that states can be merged.
    let ofState (summariser: Summariser<'State, 'Input>) (state: 'State) : Summary = summariser.FromState state
