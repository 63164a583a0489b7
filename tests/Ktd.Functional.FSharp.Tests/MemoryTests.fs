module FSharpTests.MemoryTests

open Xunit
open Ktd.Functional
open Ktd.Functional.FSharp

type Reading = { Pump: int; Hour: int; Heat: float }

/// Every pump lasts six hours, which only its age can tell.
let private readings =
    [
        for hour in 0..5 do
            for pump in 1..40 -> { Pump = pump; Hour = hour; Heat = 1.0 }
    ]

[<Fact>]
let ``records are fitted and predicted with their past`` () =
    let layout =
        RecordLayout.keyed (fun (row: Reading) -> row.Pump)
        |> RecordLayout.reward (fun _ -> 1.0)
        |> RecordLayout.terminated (fun row -> row.Hour = 5)
        |> RecordLayout.number "heat" _.Heat

    let model =
        FittedModel.fitWithMemory MemorySpec.auto (FitSettings.create 1.0) [ RecordLayout.log layout readings ]

    let values = readings |> List.filter (fun row -> row.Hour <= 1) |> RecordLayout.predictLast model layout

    Assert.Equal(5.0, values[7].Value, 0.05)
    Assert.True((FittedModel.memory model).IsSome)
    Assert.Equal(Ok(MemorySpec.halfLives [ 32.0; 4.0 ]), MemorySpec.tryParse "4,32")

[<Fact>]
let ``a live learner carries a memory for each key`` () =
    let memory = EpisodeMemory.create 1 [ 2.0 ]
    let ending (row: Reading) = if row.Hour = 5 then Ending.Terminated else Ending.Continuing
    let remembered = memory |> EpisodeMemory.over (fun row -> [| row.Heat |], 1.0, ending row)

    let learner =
        Ktd.Functional.Learner.Lstd(Ktd.Functional.Features.Raw memory.Length, LstdOptions(Discount = 1.0))

    let live =
        learner
        |> Interleave.stepsWith remembered 1000 _.Pump (fun past row ->
            EpisodeMemory.extend memory past [| row.Heat |], 1.0, ending row)

    let whenNew = EpisodeMemory.extend memory memory.Initial [| 1.0 |]
    Assert.Equal(6.0, learner.Value((live.Fold readings).State, whenNew), 0.05)
