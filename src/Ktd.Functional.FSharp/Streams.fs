namespace Ktd.Functional.FSharp

open System
open System.Collections.Generic
open System.Threading
open System.Threading.Tasks
open Ktd.Functional

/// Runs learners over asynchronous streams. A scan is cancelled through its enumerator.
[<RequireQualifiedAccess>]
module AsyncLearner =
    /// The state after all the inputs. From `async`, pass `Async.CancellationToken`.
    let fold
        (cancellation: CancellationToken)
        (learner: Reducer<'State, 'Input>)
        (inputs: IAsyncEnumerable<'Input>)
        : Task<'State> =
        learner.FoldAsync(inputs, cancellation)

    /// The final state, or the first bad input with the state just before it.
    let tryFold
        (cancellation: CancellationToken)
        (learner: Reducer<'State, 'Input>)
        (inputs: IAsyncEnumerable<'Input>)
        : Task<Result<'State, FoldError<'State>>> =
        backgroundTask {
            try
                let! state = fold cancellation learner inputs
                return Ok state
            with FoldFailure error ->
                return Error error
        }

    /// The last state, how many inputs it took, and what stopped it early: a cancellation, a bad input or the source.
    let foldUntilStopped
        (cancellation: CancellationToken)
        (learner: Reducer<'State, 'Input>)
        (inputs: IAsyncEnumerable<'Input>)
        : Task<'State * int64 * exn option> =
        backgroundTask {
            let! outcome = learner.TryFoldAsync(inputs, cancellation)
            return outcome.State, outcome.Count, Option.ofObj outcome.Failure
        }

    /// The state after each input.
    let scan (learner: Reducer<'State, 'Input>) (inputs: IAsyncEnumerable<'Input>) : IAsyncEnumerable<'State> =
        learner.ScanAsync inputs

    /// The state after every n-th input, and after the last.
    let scanEvery
        (interval: int)
        (learner: Reducer<'State, 'Input>)
        (inputs: IAsyncEnumerable<'Input>)
        : IAsyncEnumerable<'State> =
        learner.ScanAsync(inputs, interval)

    /// The state after each input that passes a test, and after the last.
    let scanAfter
        (isDue: 'Input -> bool)
        (learner: Reducer<'State, 'Input>)
        (inputs: IAsyncEnumerable<'Input>)
        : IAsyncEnumerable<'State> =
        learner.ScanAsync(inputs, Func<'Input, bool> isDue)

/// Runs learners over observables. Each subscriber gets a run of its own.
[<RequireQualifiedAccess>]
module ObservableLearner =
    /// The state after all the inputs, published once when they complete.
    let fold (learner: Reducer<'State, 'Input>) (inputs: IObservable<'Input>) : IObservable<'State> =
        learner.Fold inputs

    /// The state after each input.
    let scan (learner: Reducer<'State, 'Input>) (inputs: IObservable<'Input>) : IObservable<'State> =
        learner.Scan inputs

    /// The state after every n-th input, and after the last.
    let scanEvery
        (interval: int)
        (learner: Reducer<'State, 'Input>)
        (inputs: IObservable<'Input>)
        : IObservable<'State> =
        learner.Scan(inputs, interval)

    /// The state after each input that passes a test, and after the last.
    let scanAfter
        (isDue: 'Input -> bool)
        (learner: Reducer<'State, 'Input>)
        (inputs: IObservable<'Input>)
        : IObservable<'State> =
        learner.Scan(inputs, Func<'Input, bool> isDue)
