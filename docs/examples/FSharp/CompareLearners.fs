/// KTD and XKTD over one pass of the Boyan chain, whose start is worth −24. Its random steps bias KTD.
module Examples.CompareLearners

open Ktd.Functional.Environments
open Ktd.Functional.FSharp

let run () =
    let chain = BoyanChain()
    let settings = { KtdSettings.create 1.0 with PriorVariance = 1000.0 }
    let ktd = chain.Features |> Learner.ktdV settings
    let xktd = chain.Features |> Learner.xktdV settings

    chain
    |> Simulator.transitions (Rollout.endless (RandomSource.ofSeed 1L))
    |> Learner.scanEvery 2000 (Learner.zip ktd xktd)
    |> Seq.take 3
    |> Seq.iter (fun (k, x) ->
        printfn "After %d: KTD %.1f, XKTD %.1f" k.Steps (Learner.value ktd k 12) (Learner.value xktd x 12))
