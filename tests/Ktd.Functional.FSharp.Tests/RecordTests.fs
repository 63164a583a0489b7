module FSharpTests.RecordTests

open System
open Xunit
open Ktd.Functional
open Ktd.Functional.FSharp

type Month = { Customer: int; Date: DateOnly; Plan: string; Fee: float; Churned: bool }

/// Newest first. A tenth of the customers leave in each month.
let private rows =
    [
        for month, first, leaving in [ 2, 20, 18; 1, 0, 20 ] do
            for customer in first..199 ->
                {
                    Customer = customer
                    Date = DateOnly(2025, month, 1)
                    Plan = "basic"
                    Fee = 10.0
                    Churned = customer < first + leaving
                }
    ]

[<Fact>]
let ``records become values in a few lines`` () =
    let layout =
        RecordLayout.keyed (fun (row: Month) -> row.Customer)
        |> RecordLayout.date _.Date
        |> RecordLayout.reward _.Fee
        |> RecordLayout.terminated _.Churned
        |> RecordLayout.text "plan" _.Plan

    let model = FittedModel.fit (FitSettings.create 1.0) [ RecordLayout.log layout rows ]
    let values = RecordLayout.predictLast model layout rows

    Assert.Equal(100.0, values[199].Value, 1.0)

[<Fact>]
let ``events are summed into periods`` () =
    let layout =
        RecordLayout.keyed (fun (_: float) -> "shop")
        |> RecordLayout.time id
        |> RecordLayout.reward (fun _ -> 1.0)
        |> RecordLayout.every (TimeLength.ofNumber 2.0)
        |> RecordLayout.until 40.0

    let sales = [ 1.0 .. 50.0 ]
    let model = FittedModel.fit (FitSettings.create 0.5) [ RecordLayout.log layout sales ]
    Assert.Equal(19L, model.Steps)
    Assert.Equal(4.0, (RecordLayout.predictLast model layout sales).["shop"].Value, 0.01)
