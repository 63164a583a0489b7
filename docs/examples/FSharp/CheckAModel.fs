/// A value that levels off with the months of use: V = ceiling·tanh(pace·months). No gradient is needed.
module Examples.CheckAModel

open Ktd.Functional.FSharp
open Ktd.Functional.Laws

let run () =
    let model = Model.ofFunction [ 1.0; 0.5 ] (fun theta months -> theta[0] * tanh (theta[1] * months))
    let variances, mean = [ 4.0; 0.04 ], [ 1.0; 0.5 ]
    let prior = mean |> Belief.diagonal variances
    let settings = { KtdSettings.create 1.0 with Prior = Some prior; NoiseVariance = 0.1 }

    let laws = ModelLaws.All(model, KtdSettings.toOptions settings, Generate.Numbers(0.0, 12.0))
    Law.Verify laws
    printfn "%d laws hold" laws.Count

    let state =
        Seq.init 600 (fun i -> float (i % 12))
        |> Seq.map (fun months -> Transition.terminated months (3.0 * tanh (0.3 * months)))
        |> Learner.fold (Learner.ktdV settings model)

    printfn "The ceiling is %.1f and the pace %.1f" state.Belief.Mean[0] state.Belief.Mean[1]
