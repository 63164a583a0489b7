/// Learns to balance a pendulum while acting on it. An episode ends with a fall, or after 500 steps.
module Examples.ControlOnline

open Ktd.Functional.Environments
open Ktd.Functional.FSharp

let run () =
    let pendulum = Pendulum()
    let learner = pendulum.Features |> Learner.ktdQ { KtdSettings.create 0.95 with PriorVariance = 1000.0 }
    let episodes count seed = { Rollout.episodes count (RandomSource.ofSeed seed) with MaxSteps = Some 500 }

    let _, trained =
        pendulum |> ActionSimulator.learn learner (Policy.thompson learner) (episodes 100 1L) |> Seq.last

    for state in [ learner.Initial; trained ] do
        let greedy = Policy.choose (Policy.greedy learner) state
        let steps = pendulum |> ActionSimulator.follow greedy (episodes 10 2L)
        printfn "It balances for %d steps, having learned from %d" (Seq.length steps / 10) state.Steps
