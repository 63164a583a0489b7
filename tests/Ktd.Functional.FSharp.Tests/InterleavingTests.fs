module FSharpTests.InterleavingTests

open System.Text.Json
open Xunit
open Ktd.Functional
open Ktd.Functional.FSharp
open FSharpTests.Sample

/// Two customers go through the same items in step. One of them has the key `None`.
let private mixed (items: 'T list) : (string option * 'T) list =
    [
        for item in items do
            yield! [ None, item; Some "b", item ]
    ]

let private shouldMatch (expected: KalmanState) (actual: Interleaved<string option, KalmanState>) : unit =
    (actual.State.Steps, actual.OpenEpisodes) |> shouldEqual (expected.Steps, 0)
    Array.iter2 shouldBeNear (Belief.mean expected.Belief) (Belief.mean actual.State.Belief)

let private withoutAction (_, (state: int, _: char, reward: float, ending: Ending)) = state, reward, ending

let private sarsa = actionTable |> Learner.xktdSarsa settings

[<Fact>]
let ``mixed transitions and steps equal the ordered fold`` () =
    let expected = Learner.fold learner (log @ log)

    let live = learner |> Interleave.transitions 10 fst snd

    mixed log |> Learner.fold live |> shouldMatch expected

    mixed rows
    |> Learner.fold (learner |> Interleave.steps 10 fst withoutAction)
    |> shouldMatch expected

    mixed rows
    |> Learner.fold (sarsa |> Interleave.actionSteps 10 fst snd)
    |> shouldMatch (Learner.fold sarsa (actionLog @ actionLog))

[<Fact>]
let ``each episode has its own memory, and is saved with it`` () =
    // The rows are two episodes of three steps, so the age runs from 0 to 2 in each.
    let age = 0 |> Learner.create (fun months _ -> months + 1)
    let byAge (months: int) (_, (_, action, reward, ending)) = months, action, reward, ending

    let aged =
        rows |> List.mapi (fun i row -> byAge (i % 3) ((), row)) |> ActionTransition.ofSteps |> List.ofSeq

    mixed rows
    |> Learner.fold (sarsa |> Interleave.actionStepsWith age 10 fst byAge)
    |> shouldMatch (Learner.fold sarsa (aged @ aged))

    let live =
        learner
        |> Interleave.stepsWith age 10 fst (fun months input -> withoutAction ((), byAge months input))

    let early, late = mixed rows |> List.splitAt 3
    let checkpointer = Checkpoint.create live
    let loaded = early |> Learner.fold live |> Checkpoint.save checkpointer |> Checkpoint.load checkpointer
    Learner.stateOf age live [ None ] loaded |> shouldEqual 2

    late
    |> Learner.fold (Learner.resume loaded live)
    |> shouldMatch (aged @ aged |> List.map ActionTransition.withoutActions |> Learner.fold learner)

[<Fact>]
let ``settings round-trip through JSON`` () =
    let prior = [ 1.0; 2.0; 3.0 ] |> Belief.diagonal [ 4.0; 5.0; 6.0 ]

    let drifting =
        { settings with
            Prior = Some prior
            ProcessNoise = ProcessNoise.proportional 0.01
        }

    JsonSerializer.Deserialize<KtdSettings>(JsonSerializer.Serialize drifting) |> shouldEqual drifting
    let fit = { FitSettings.create 0.9 with Features = FeatureSpec.tiles 2 3; Eta = Some 0.1 }
    JsonSerializer.Deserialize<FitSettings>(JsonSerializer.Serialize fit) |> shouldEqual fit
