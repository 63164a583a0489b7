module FSharpTests.ModelTests

open Xunit
open Ktd.Functional
open Ktd.Functional.FSharp
open FSharpTests.Sample

let private point = [| 0.3; 1.4 |]

[<Fact>]
let ``basis features are the core's`` () =
    let box = [ -1.0, 1.0; 0.0, 2.0 ]
    let bounds = [| Bounds(-1.0, 1.0); Bounds(0.0, 2.0) |]

    for mine, core in
        [
            Features.raw 2, Features.Raw 2
            Features.polynomial 2 3, Features.Polynomial(2, 3)
            Features.rbf 3 box, Features.Rbf(bounds, 3)
            Features.rbfWithWidth 0.4 3 box, Features.Rbf(bounds, 3, 0.4)
            Features.rbfAt 0.4 [ [| 0.0; 1.0 |] ], Features.RbfAt([ [| 0.0; 1.0 |] ], 0.4)
            Features.fourier 2 box, Features.Fourier(bounds, 2)
            Features.tiles 2 3 box, Features.Tiles(bounds, 2, 3)
        ] do
        Features.vector mine point |> shouldEqual (core.Of point)

[<Fact>]
let ``features of your own compose in order`` () =
    let features =
        [
            Features.ofFunction 1 (fun x -> [| x |]) |> Features.withConstant
            Features.sparse 3 2 (fun x -> [ 2, x; 0, -x ])
            Features.ofWriter 1 (FeatureWriter(fun x target -> target[0] <- x * x))
            Features.constant ()
        ]
        |> List.reduce Features.append

    Features.vector features 3.0 |> shouldEqual [| 1.0; 3.0; -3.0; 0.0; 3.0; 9.0; 1.0 |]

[<Fact>]
let ``a table of numbers is keyed by them, and not by position`` () =
    Features.vector (Features.tabular [ 7; 5 ]) 5 |> shouldEqual [| 0.0; 1.0 |]

[<Fact>]
let ``Q-functions take ordinary tuples, and stay linear`` () =
    let features =
        Features.ofFunction 2 (fun (state, action) -> [| state; action |])
        |> Features.withActions (fun state -> [ state; -state ])

    Features.vector (Features.pairs features) (1.0, 2.0) |> shouldEqual [| 1.0; 2.0 |]

    Model.legalActions features 3.0 |> shouldEqual [ 3.0; -3.0 ]

    Model.legalActions (features |> Features.withLegalActions List.singleton) 3.0 |> shouldEqual [ 3.0 ]

    Features.vector (Features.pairs actionTable) (1, 'b') |> Array.findIndex ((=) 1.0) |> shouldEqual 4

[<Fact>]
let ``the three forms of a model agree`` () =
    let batch =
        BatchValueFunction<float>(fun theta x values ->
            for k in 0 .. values.Length - 1 do
                values[k] <- theta[k] * x + theta[values.Length + k])

    for model in
        [
            Model.ofFunction [ 0.5; 0.0 ] (fun theta x -> theta[0] * x + theta[1])
            Model.ofSpanFunction [ 0.5; 0.0 ] (ValueFunction(fun theta x -> theta[0] * x + theta[1]))
            Model.batched [ 0.5; 0.0 ] batch
        ] do
        List.ofSeq model.InitialParameters |> shouldEqual [ 0.5; 0.0 ]
        Model.evaluate (Model.adapt float model) [| 2.0; 1.0 |] 3 |> shouldEqual 7.0

[<Fact>]
let ``a model cannot alter the learner's parameters`` () =
    let vandal =
        Model.ofFunction [ 1.0 ] (fun theta () ->
            theta[0] <- 9.0
            0.0)

    let vandalised = vandal |> Learner.ktdV settings
    Learner.value vandalised vandalised.Initial () |> shouldEqual 0.0
    Belief.mean vandalised.Initial.Belief |> shouldEqual [| 1.0 |]

[<Fact>]
let ``nonlinear Q-functions are the core's`` () =
    let network = Model.perceptron 2 [ 3 ] 4L

    List.ofSeq network.InitialParameters
    |> shouldEqual (List.ofSeq (Model.Perceptron(2, [| 3 |], 4L).InitialParameters))

    (Model.perAction [ 1; 2 ] network).Pairs.ParameterCount |> shouldEqual 26

    let model =
        Model.ofFunction [ 0.0 ] (fun theta (state, action) -> theta[0] * state - action)
        |> Model.withActions (fun _ -> [ 1.0; 2.0 ])

    Model.evaluate (Model.pairs model) [| 2.0 |] (5.0, 1.0) |> shouldEqual 9.0

    Model.legalActions (model |> Model.withLegalActions List.singleton) 4.0 |> shouldEqual [ 4.0 ]

[<Fact>]
let ``changing one part of a transition keeps the others`` () =
    let step =
        Transition.create 0 1.0 2
        |> Transition.withNoiseVariance 3.0
        |> Transition.withEnding Ending.Truncated

    step |> shouldEqual (Transition<int>(0, 1.0, 2, Ending.Truncated, NoiseVariance = 3.0))

    step |> shouldEqual (Transition.truncated 0 1.0 2 |> Transition.withNoiseVariance 3.0)

    [ step; log.Head ] |> List.map Transition.noiseVariance |> shouldEqual [ Some 3.0; None ]

    let taken =
        ActionTransition.create 0 'a' 1.0 2
        |> ActionTransition.withNextAction 'b'
        |> ActionTransition.withNoiseVariance 3.0
        |> ActionTransition.withEnding Ending.Truncated

    (taken.Action, ActionTransition.nextAction taken, ActionTransition.noiseVariance taken)
    |> shouldEqual ('a', Some 'b', Some 3.0)

    ActionTransition.withoutActions taken |> shouldEqual step

    ActionTransition.truncated 0 'a' 1.0 2
    |> ActionTransition.withNoiseVariance 3.0
    |> ActionTransition.withNextAction 'b'
    |> shouldEqual taken

    let last = ActionTransition.terminated 0 'a' 1.0 |> ActionTransition.withNoiseVariance 3.0

    (last.Ending, ActionTransition.nextAction last) |> shouldEqual (Ending.Terminated, None)
