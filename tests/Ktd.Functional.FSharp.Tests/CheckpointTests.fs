module FSharpTests.CheckpointTests

open Xunit
open Ktd.Functional
open Ktd.Functional.FSharp
open FSharpTests.Sample

type Region =
    | North
    | City of name: string * zone: int option option

[<Struct>]
type Size =
    | Small
    | Large of seats: int

type Segment = { Region: Region; Size: Size; Tags: string list }

let private segmentOf (step: Transition<int>) : Segment =
    match step.State with
    | 0 -> { Region = North; Size = Small; Tags = [] }
    | 1 -> { Region = City("Oslo", Some None); Size = Large 3; Tags = [ "a" ] }
    | _ -> { Region = City("Oslo", None); Size = Large 3; Tags = [ "a" ] }

let private visits: Reducer<Map<int, Region list> * Set<int>, Transition<int>> =
    (Map.empty, Set.empty)
    |> Learner.create (fun (regions, seen) (step: Transition<int>) ->
        Map.add step.State [ (segmentOf step).Region ] regions, Set.add step.State seen)

let private composed =
    Learner.zip (Learner.withDiagnostics learner) visits |> Learner.byKey segmentOf |> Learner.skipBad

[<Fact>]
let ``a composition with records and unions as keys goes on from its checkpoint`` () =
    let early, late = List.splitAt 2 log
    let bytes = early |> Learner.fold composed |> Checkpoint.save (Checkpoint.create composed)
    let loaded = Checkpoint.load (Checkpoint.create composed) bytes
    late |> Learner.fold (Learner.resume loaded composed) |> shouldEqual (Learner.fold composed log)

[<Fact>]
let ``another label is refused`` () =
    let labelled (label: string) = Checkpoint.createWith (Some label) [] None learner

    match learner.Initial |> Checkpoint.save (labelled "v1") |> Checkpoint.tryLoad (labelled "v2") with
    | Error(InvalidSnapshot message) -> Assert.Contains("'label: v1', where this one has 'label: v2'", message)
    | other -> Assert.Fail $"%A{other}"

[<Fact>]
let ``values are read through a composition`` () =
    let state = Learner.fold composed log
    let key = segmentOf log.Head
    let own = log |> List.filter (fun step -> segmentOf step = key) |> Learner.fold learner
    Learner.stateOf learner composed [ key ] state |> shouldEqual own
    Learner.valueOf composed [ key ] state 0 |> shouldEqual (Learner.value learner own 0)
    Learner.estimateOf composed [ key ] state 0 |> shouldEqual (Learner.estimate learner own 0)
