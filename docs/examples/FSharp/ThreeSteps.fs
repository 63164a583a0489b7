/// XKTD-V (Algorithm 5) from its three steps. Change any of them to make a learner of your own.
module Examples.ThreeSteps

open Ktd.Functional.FSharp

let run () =
    let model = Model.ofFunction [ 0.0; 0.0 ] (fun theta x -> theta[0] + x * exp theta[1])
    let drift = ProcessNoise.proportional 0.01
    let settings = { KtdSettings.create 0.9 with PriorVariance = 1.0; ProcessNoise = drift }

    let step belief (Transition(state, reward, next, ending) as transition) =
        let gamma = Transition.discount transition |> Option.defaultValue settings.Discount
        let discount = Ending.discount gamma ending
        let predictReward theta = Model.evaluate model theta state - discount * Model.evaluate model theta next

        belief
        |> Kalman.predict drift
        |> Kalman.colouredSigmaPoints settings.Transform
        |> Kalman.correct predictReward reward (ObservationNoise.coloured 1.0 discount ending)

    let log =
        [
            Transition.terminated 0.0 1.0
            Transition.create 2.0 1.0 1.0
            Transition.create 1.0 2.0 0.0 |> Transition.withDiscount 0.5
        ]

    let assembled = model |> Learner.ofSteps step settings
    let both = Learner.zip assembled (Learner.xktdV settings model)
    let own, named = [ log ] |> Learner.fold (Learner.replay 3 both)
    printfn "Assembled: %.6f %.6f" own.Belief.Mean[0] own.Belief.Mean[1]
    printfn "Named:     %.6f %.6f" named.Belief.Mean[0] named.Belief.Mean[1]
