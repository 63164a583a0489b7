module FSharpTests.LearnerTests

open Xunit
open Ktd.Functional
open Ktd.Functional.FSharp
open Ktd.Functional.Laws
open FSharpTests.Sample

let private agreeOn (inputs: 'Input list) (mine: Reducer<'State, 'Input>) (core: Reducer<'State, 'Input>) : unit =
    Learner.fold mine inputs |> shouldEqual (core.Fold inputs)

let private gradientSettings = TdSettings.create 0.9 (LearningRate.decaying 0.1 7.0)

let private gradientOptions = TdOptions(Discount = 0.9, LearningRate = LearningRate.Decaying(0.1, 7.0))

let private lstdSettings = { LstdSettings.create 0.9 with PriorVariance = 3.0; NoiseVariance = 0.5 }

let private lstdOptions = LstdOptions(Discount = 0.9, PriorVariance = 3.0, NoiseVariance = 0.5)

[<Fact>]
let ``Kalman learners are the core's`` () =
    agreeOn log (Learner.ktdV settings table) (Learner.KtdV(table, options))
    agreeOn log (Learner.xktdV settings table) (Learner.XktdV(table, options))
    agreeOn log (Learner.xktdVLambda 0.4 settings table) (Learner.XktdV(table, options, 0.4))
    agreeOn log (Learner.fixedPointV settings table) (Learner.FixedPointV(table, options))
    agreeOn log (Learner.gptd settings table) (Learner.Gptd(table, options))
    agreeOn log (Learner.mcGptd settings table) (Learner.McGptd(table, options))
    agreeOn actionLog (Learner.ktdSarsa settings actionTable) (Learner.KtdSarsa(actionTable, options))
    agreeOn actionLog (Learner.xktdSarsa settings actionTable) (Learner.XktdSarsa(actionTable, options))
    agreeOn actionLog (Learner.xktdSarsaLambda 0.4 settings actionTable) (Learner.XktdSarsa(actionTable, options, 0.4))
    agreeOn actionLog (Learner.ktdQ settings actionTable) (Learner.KtdQ(actionTable, options))
    agreeOn actionLog (Learner.fixedPointQ settings actionTable) (Learner.FixedPointQ(actionTable, options))

[<Fact>]
let ``baselines are the core's`` () =
    agreeOn log (Learner.td 0.4 gradientSettings table) (Learner.Td(table, gradientOptions, 0.4))
    agreeOn log (Learner.residualGradient gradientSettings table) (Learner.ResidualGradient(table, gradientOptions))
    agreeOn log (Learner.lstd 0.4 lstdSettings table) (Learner.Lstd(table, lstdOptions, 0.4))

    agreeOn
        actionLog
        (Learner.sarsa 0.4 gradientSettings actionTable)
        (Learner.Sarsa(actionTable, gradientOptions, 0.4))

    agreeOn actionLog (Learner.qLearning gradientSettings actionTable) (Learner.QLearning(actionTable, gradientOptions))

    agreeOn
        actionLog
        (Learner.lstdSarsa 0.4 lstdSettings actionTable)
        (Learner.LstdSarsa(actionTable, lstdOptions, 0.4))

    agreeOn actionLog (Learner.lspi 7 lstdSettings actionTable) (Learner.Lspi(actionTable, lstdOptions, 7))

    let optimistic = { gradientSettings with InitialParameters = Some [ 1.0; 2.0; 3.0 ] }

    (Learner.td 0.0 optimistic table).Initial |> shouldEqual (TdState.create 0L [ 1.0; 2.0; 3.0 ])

[<Fact>]
let ``a doubled gradient learns as a doubled rate does`` () =
    let twice features _ observation = Features.vector features observation |> Array.map ((*) 2.0)

    let ofPair theta state action = twice (Features.pairs actionTable) theta (state, action)

    let fast = { gradientSettings with LearningRate = LearningRate.decaying 0.2 7.0 }

    agreeOn log (Learner.tdWith (twice table) 0.4 gradientSettings table) (Learner.td 0.4 fast table)

    agreeOn
        log
        (Learner.residualGradientWith (twice table) gradientSettings table)
        (Learner.residualGradient fast table)

    agreeOn actionLog (Learner.sarsaWith ofPair 0.4 gradientSettings actionTable) (Learner.sarsa 0.4 fast actionTable)
    agreeOn actionLog (Learner.qLearningWith ofPair gradientSettings actionTable) (Learner.qLearning fast actionTable)

[<Fact>]
let ``combinators are the core's`` () =
    log |> List.fold (Learner.step learner) learner.Initial |> shouldEqual (learner.Fold log)

    agreeOn
        [ log ]
        (Learner.replay 3 learner)
        (learner.Replay 3 |> Learner.adapt (fun (pass: Transition<int> list) -> pass))

    actionLog
    |> Learner.fold (learner |> Learner.adapt ActionTransition.withoutActions)
    |> shouldEqual (learner.Fold log)

    agreeOn log (learner |> Learner.filter (fun step -> step.State > 0)) (learner.Where(fun step -> step.State > 0))

    let state, diagnostics = log |> List.take 1 |> Learner.fold (Learner.withDiagnostics learner)

    KalmanState.lastInnovation state |> Option.map _.Error |> shouldEqual (Some diagnostics.MeanError)

    KalmanState.lastInnovation learner.Initial |> shouldEqual None

    Learner.endEpisode learner state
    |> shouldEqual (learner.Fold [ Transition.withEnding Ending.Truncated log.Head ])

    (KalmanState.create 4L state.Belief).Steps |> shouldEqual 4L

[<Fact>]
let ``F# tuples as states obey the laws`` () =
    let composed = Learner.zip (Learner.withDiagnostics learner) (learner |> Learner.map _.Steps)

    Law.Verify(ReducerLaws.All(composed, Generate.Logs(Generate.Elements [ 0; 1; 2 ])), 5)

[<Fact>]
let ``the theorems take an F# function`` () =
    let logs = Generate.Logs(Generate.Elements [ 0; 1; 2 ])

    let law =
        KalmanLaws.Theorem3(table, (fun options -> table |> Learner.xktdV (KtdSettings.ofOptions options)), logs)

    law.Verify 10

[<Fact>]
let ``questions and policies are the core's`` () =
    let q = Learner.ktdQ settings actionTable
    let state = q.Fold actionLog
    Learner.actionValue q state 1 'b' |> shouldEqual (q.Value(state, 1, 'b'))
    Learner.actionEstimate q state 1 'b' |> shouldEqual (q.Estimate(state, 1, 'b'))

    [ 0; 1 ]
    |> List.map (Learner.bestAction q state)
    |> shouldEqual [ q.BestAction(state, 0); q.BestAction(state, 1) ]

    let choices policy =
        [ for seed in 1L .. 60L -> Policy.choose policy state (int seed % 3) (RandomSource.ofSeed seed) ]

    for mine, core in
        [
            Policy.uniform q, Policy.Uniform q
            Policy.greedy q, Policy.Greedy q
            Policy.epsilonGreedy 0.3 q, Policy.EpsilonGreedy(q, 0.3)
            Policy.softmax 2.0 q, Policy.Softmax(q, 2.0)
            Policy.active q, Policy.Active q
            Policy.optimistic 2.0 q, Policy.Optimistic(q, 2.0)
            Policy.thompson q, Policy.Thompson q
            Policy.create (Policy.choose (Policy.thompson q)), Policy.Thompson q
        ] do
        choices mine |> shouldEqual (choices core)

[<Fact>]
let ``each summariser gives its learner's state`` () =
    let through summariser inputs =
        let state = inputs |> Summary.ofLogOn 2 summariser |> Summary.toState summariser

        state |> Summary.ofState summariser |> Summary.merge Summary.empty |> Summary.toState summariser

    let lstd = Learner.lstd 0.4 lstdSettings table
    let lstdSarsa = Learner.lstdSarsa 0.4 lstdSettings actionTable
    let sarsa = Learner.xktdSarsa settings actionTable

    (through (Summariser.ofLstd lstd) log).Parameters[1] |> shouldBeNear ((lstd.Fold log).Parameters[1])

    (through (Summariser.ofLstdSarsa lstdSarsa) actionLog).Parameters[1]
    |> shouldBeNear ((lstdSarsa.Fold actionLog).Parameters[1])

    (through (Summariser.ofKalmanSarsa sarsa) actionLog).Belief.Mean[1]
    |> shouldBeNear ((sarsa.Fold actionLog).Belief.Mean[1])
