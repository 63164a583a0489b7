/// KTD-V (Algorithm 3) from its three steps. Change any of them to make a learner of your own.
module Examples.ThreeSteps

open Ktd.Functional.FSharp

let run () =
    let model = Model.ofFunction [ 0.0; 0.0 ] (fun theta x -> theta[0] + x * exp theta[1])
    let drift = ProcessNoise.proportional 0.01

    let step belief (Transition(state, reward, next, ending)) =
        let predictReward theta =
            Model.evaluate model theta state - Ending.discount 0.9 ending * Model.evaluate model theta next

        belief
        |> Kalman.predict drift
        |> Kalman.sigmaPoints UnscentedTransform.standard
        |> Kalman.correct predictReward reward (ObservationNoise.white 1.0)
        |> fst

    let assembled = Belief.isotropic 1.0 [ 0.0; 0.0 ] |> Learner.create step

    let named =
        model |> Learner.ktdV { KtdSettings.create 0.9 with PriorVariance = 1.0; ProcessNoise = drift }

    let log =
        [ Transition.create 2.0 1.0 1.0; Transition.create 1.0 2.0 0.0; Transition.terminated 0.0 1.0 ]

    let belief, state = log |> Learner.fold (Learner.zip assembled named)
    printfn "Assembled: %.6f %.6f" belief.Mean[0] belief.Mean[1]
    printfn "Named:     %.6f %.6f" state.Belief.Mean[0] state.Belief.Mean[1]
