/// Ordinary pipelines. That this file compiles is half the test: it opens one namespace, and has no type annotation.
module FSharpTests.PipelineTests

open Xunit
open Ktd.Functional.FSharp
open FSharpTests.Sample

type Plan =
    | Trial
    | Paid

type Customer = { Plan: Plan; Seats: int }

let history =
    [
        Transition.create { Plan = Trial; Seats = 1 } 0.0 { Plan = Paid; Seats = 2 }
        Transition.terminated { Plan = Paid; Seats = 2 } 40.0
        Transition.terminated { Plan = Trial; Seats = 5 } 0.0
    ]

let byPlan = Features.tabular [ Trial; Paid ] |> Features.adapt (fun customer -> customer.Plan)

let vague = { KtdSettings.create 1.0 with PriorVariance = 1e12 }

[<Fact>]
let ``states of your own type are valued by their mean return`` () =
    let learner = byPlan |> Learner.xktdV vague
    let state = history |> Learner.fold learner
    Learner.value learner state { Plan = Paid; Seats = 9 } |> shouldBeNear 40.0
    let estimate = Learner.estimate learner state { Plan = Trial; Seats = 9 }
    estimate.Mean |> shouldBeNear 20.0
    estimate.Std |> shouldBeNear (sqrt 0.5)

[<Fact>]
let ``zipped learners give ordinary tuples`` () =
    let xktd = byPlan |> Learner.xktdV vague
    let lstd = byPlan |> Learner.lstd 0.0 (LstdSettings.create 1.0)

    history
    |> Learner.scanEpisodes (Learner.zip xktd lstd)
    |> Seq.map (fun (x, l) -> x.Steps, l.Steps)
    |> List.ofSeq
    |> shouldEqual [ 2L, 2L; 3L, 3L ]

[<Fact>]
let ``combinators chain, and their lambdas know their types`` () =
    let bySize =
        byPlan
        |> Learner.ktdV vague
        |> Learner.filter (fun step -> step.Reward >= 0.0)
        |> Learner.map (fun state -> state.Steps)
        |> Learner.byKey (fun step -> step.State.Seats > 1)

    let states = history |> Learner.fold bySize

    states
    |> Keyed.toMap
    |> Map.map (fun _ (_, steps) -> steps)
    |> shouldEqual (Map [ false, 1L; true, 2L ])

    states |> Keyed.tryFind true |> Option.map snd |> shouldEqual (Some 2L)
    bySize.Initial |> Keyed.tryFind true |> shouldEqual None

[<Fact>]
let ``endings match completely`` () =
    let describe ending =
        match ending with
        | Continuing -> "goes on"
        | Terminated -> "over"
        | Truncated -> "cut"

    [ Transition.create 0 0.0 1; Transition.terminated 0 0.0; Transition.truncated 0 0.0 1 ]
    |> List.map (fun step -> describe step.Ending)
    |> shouldEqual [ "goes on"; "over"; "cut" ]

[<Fact>]
let ``a bad transition keeps what was learned`` () =
    let log = log @ [ Transition.terminated 0 nan ]

    let outcome =
        match log |> Learner.tryFold learner with
        | Ok state -> $"Learned from %d{state.Steps}."
        | Error { Cause = NonFinite _; Index = index } -> $"Row %d{index} is not a number."
        | Error { LastState = state } -> $"Stopped after %d{state.Steps}."

    outcome |> shouldEqual "Row 5 is not a number."

[<Fact>]
let ``a snapshot's type follows from its use`` () =
    let bytes = log |> List.take 2 |> Learner.fold learner |> Snapshot.save

    Snapshot.tryLoad bytes
    |> Result.map (fun state -> log |> List.skip 2 |> Learner.fold (Learner.resume state learner))
    |> shouldEqual (Ok(Learner.fold learner log))

[<Fact>]
let ``shards merge into the state of the whole log`` () =
    let shards = [ List.take 3 log; List.skip 3 log ]
    let summariser = Summariser.ofKalman learner

    let state =
        shards |> List.map (Summary.ofLog summariser) |> Summary.mergeAll |> Summary.toState summariser

    Learner.value learner state 1 |> shouldBeNear (Learner.value learner (Learner.fold learner log) 1)

[<Fact>]
let ``a scan of an endless stream is lazy`` () =
    Seq.initInfinite (fun _ -> Transition.create 0 1.0 0)
    |> Learner.scanEvery 1000 learner
    |> Seq.item 2
    |> _.Steps
    |> shouldEqual 3000L

[<Fact>]
let ``patterns take transitions apart`` () =
    let (Transition(state, reward, next, _)) = Transition.create 1 2.0 3
    (state, reward, next) |> shouldEqual (1, 2.0, 3)
    let (ActionTransition(state, action, reward, next, _)) = ActionTransition.create 1 'a' 2.0 3
    (state, action, reward, next) |> shouldEqual (1, 'a', 2.0, 3)
