module FSharpTests.StreamTests

open System
open System.Collections.Generic
open System.Linq
open System.Threading
open System.Threading.Tasks
open Xunit
open Ktd.Functional
open Ktd.Functional.FSharp
open FSharpTests.Sample

let private valueRows = rows |> List.map (fun (state, _, reward, ending) -> state, reward, ending)

let private endsEpisode (step: Transition<int>) : bool = step.EndsEpisode

let private steps (states: seq<KalmanState>) : int64 list = [ for state in states -> state.Steps ]

let private drain (stream: IAsyncEnumerable<'T>) : 'T list = List.ofSeq (stream.ToBlockingEnumerable())

let private publish (items: 'T list) : IObservable<'T> =
    { new IObservable<'T> with
        member _.Subscribe observer =
            List.iter observer.OnNext items
            observer.OnCompleted()
            new CancellationTokenSource()
    }

let private collect (source: IObservable<'T>) : 'T list =
    let seen = ResizeArray()
    source |> Observable.add seen.Add
    List.ofSeq seen

[<Fact>]
let ``rows pair up alike from every kind of stream`` () =
    log
    |> List.map (fun step -> step.State, step.Reward, step.Ending)
    |> shouldEqual
        [
            0, 1.0, Ending.Continuing
            1, -2.0, Ending.Continuing
            2, 4.0, Ending.Terminated
            1, 0.5, Ending.Continuing
            0, 3.0, Ending.Truncated
        ]

    valueRows |> Transition.ofSteps |> List.ofSeq |> shouldEqual log

    valueRows.ToAsyncEnumerable() |> Transition.ofAsyncSteps |> drain |> shouldEqual log

    publish valueRows |> Transition.ofObservableSteps |> collect |> shouldEqual log

    rows.ToAsyncEnumerable() |> ActionTransition.ofAsyncSteps |> drain |> shouldEqual actionLog

    publish rows |> ActionTransition.ofObservableSteps |> collect |> shouldEqual actionLog

[<Fact>]
let ``every kind of stream is scanned at the same places`` () =
    let stream = log.ToAsyncEnumerable()
    let expected = [ [ 1L .. 5L ]; [ 2L; 4L; 5L ]; [ 3L; 5L ] ]

    [ Learner.scan; Learner.scanEvery 2; Learner.scanAfter endsEpisode ]
    |> List.map (fun scan -> scan learner log |> steps)
    |> shouldEqual expected

    [ AsyncLearner.scan; AsyncLearner.scanEvery 2; AsyncLearner.scanAfter endsEpisode ]
    |> List.map (fun scan -> scan learner stream |> drain |> steps)
    |> shouldEqual expected

    [ ObservableLearner.scan; ObservableLearner.scanEvery 2; ObservableLearner.scanAfter endsEpisode ]
    |> List.map (fun scan -> scan learner (publish log) |> collect |> steps)
    |> shouldEqual expected

    publish log |> ObservableLearner.fold learner |> collect |> shouldEqual [ learner.Fold log ]

[<Fact>]
let ``an asynchronous fold gives the state, the error or a cancellation`` () =
    task {
        let fold token (inputs: Transition<int> list) = inputs.ToAsyncEnumerable() |> AsyncLearner.tryFold token learner

        let! good = fold CancellationToken.None log
        good |> shouldEqual (Ok(learner.Fold log))
        let! bad = fold CancellationToken.None (log @ [ Transition.terminated 0 nan ])
        bad |> Result.mapError _.LastState |> shouldEqual (Error(learner.Fold log))

        let! _ = Assert.ThrowsAnyAsync<OperationCanceledException>(fun () -> fold (CancellationToken true) log)

        return ()
    }

[<Fact>]
let ``a fold that is stopped hands back its state and count`` () =
    task {
        let faulty = Seq.append log (Seq.delay (fun () -> raise (TimeoutException "gone")))

        let! state, count, stop =
            faulty.ToAsyncEnumerable() |> AsyncLearner.foldUntilStopped CancellationToken.None learner

        (state, count, stop |> Option.map _.Message) |> shouldEqual (learner.Fold log, 5L, Some "gone")
    }
