/// Of two trials, one went on to pay 60 and one left. What is a trial worth?
module Examples.ValueALog

open Ktd.Functional.FSharp

let run () =
    let stayed = [ Transition.create "trial" 0.0 "paid"; Transition.terminated "paid" 60.0 ]
    let left = [ Transition.terminated "trial" 0.0 ]

    let settings = { KtdSettings.create 1.0 with PriorVariance = 1e4 }
    let learner = Features.tabular [ "trial"; "paid" ] |> Learner.xktdV settings
    let state = stayed @ left |> Learner.fold learner
    printfn "A trial is worth %.1f" (Learner.value learner state "trial")
