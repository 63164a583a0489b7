/// Data and assertions that the tests share. No two settings are equal, so that swapped arguments show.
module FSharpTests.Sample

open System.IO
open System.Reflection
open Xunit
open Ktd.Functional
open Ktd.Functional.FSharp

let shouldEqual (expected: 'T) (actual: 'T) : unit =
    if actual <> expected then
        Assert.Fail $"Expected %A{expected}\nbut got %A{actual}"

let shouldBeNear (expected: float) (actual: float) : unit = Assert.Equal(expected, actual, 1e-9)

let inRepository (path: string) : string =
    let root =
        Assembly.GetExecutingAssembly().GetCustomAttributes<AssemblyMetadataAttribute>()
        |> Seq.find (fun metadata -> metadata.Key = "RepositoryRoot")

    Path.Combine(root.Value, path)

let table: Features<int> = Features.indexed 3

let actionTable: ActionFeatures<int, char> = table |> Features.perAction [ 'a'; 'b' ]

let rows: (int * char * float * Ending) list =
    [
        0, 'a', 1.0, Ending.Continuing
        1, 'b', -2.0, Ending.Continuing
        2, 'a', 4.0, Ending.Terminated
        1, 'a', 0.5, Ending.Continuing
        0, 'b', 3.0, Ending.Continuing
        2, 'b', 0.0, Ending.Truncated
    ]

let actionLog: Transition<int, char> list = rows |> ActionTransition.ofSteps |> List.ofSeq

let log: Transition<int> list = actionLog |> List.map ActionTransition.withoutActions

let settings: KtdSettings = { KtdSettings.create 0.9 with PriorVariance = 3.0; NoiseVariance = 0.5 }

let options: KtdOptions = KtdOptions(Discount = 0.9, PriorVariance = 3.0, NoiseVariance = 0.5)

let learner: KalmanLearner<int> = table |> Learner.xktdV settings
