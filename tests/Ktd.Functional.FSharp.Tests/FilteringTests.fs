/// Both namespaces are open here: a module and the C# class of its name must resolve side by side.
module FSharpTests.FilteringTests

open Xunit
open Ktd.Functional.FSharp
open Ktd.Functional
open FSharpTests.Sample

let private covariance = array2D [ [ 4.0; 2.0 ]; [ 2.0; 10.0 ] ]
let private belief = Belief.full covariance [ 1.0; -1.0 ]

[<Fact>]
let ``a belief holds what it was given`` () =
    Belief.mean belief |> shouldEqual [| 1.0; -1.0 |]
    Belief.covariance belief |> shouldEqual covariance
    Belief.factor belief |> shouldEqual (array2D [ [ 2.0; 0.0 ]; [ 1.0; 3.0 ] ])
    (Belief.factorMatrix belief).ToArray() |> shouldEqual (Belief.factor belief)

    Belief.meanVector belief |> Belief.ofMathNet (Belief.covarianceMatrix belief) |> shouldEqual belief

    Belief.diagonal [ 3.0; 3.0 ] [ 1.0; 2.0 ] |> shouldEqual (Belief.Isotropic([| 1.0; 2.0 |], 3.0))

    Belief.isotropic 3.0 [ 1.0; 2.0 ] |> shouldEqual (Belief.Isotropic([| 1.0; 2.0 |], 3.0))

[<Fact>]
let ``a belief shares no array with its caller`` () =
    let mean = [| 1.0 |]
    let made = Belief.isotropic 1.0 mean
    mean[0] <- 2.0
    (Belief.mean made)[0] <- 3.0
    Belief.mean made |> shouldEqual [| 1.0 |]

[<Fact>]
let ``draws are the core's, as ordinary tuples`` () =
    let random = RandomSource.ofSeed 5L
    let pair (struct (first, second)) = first, second
    random |> shouldEqual (RandomSource.FromSeed 5L)

    RandomSource.split random |> shouldEqual (RandomSource.fork 0 random, random.Fork 1L)

    RandomSource.nextFloat random |> shouldEqual (pair (random.NextDouble()))
    RandomSource.nextInt 70 random |> shouldEqual (pair (random.NextInt 70))
    RandomSource.nextGaussian random |> shouldEqual (pair (random.NextGaussian()))

    Belief.isotropic 1.0 [ 0.0 ]
    |> Belief.sample random
    |> (fun (theta, next) -> theta[0], next)
    |> shouldEqual (RandomSource.nextGaussian random)

[<Fact>]
let ``each process noise widens the belief as it says`` () =
    let widened noise =
        belief
        |> Kalman.predict noise
        |> Belief.covariance
        |> Seq.cast<float>
        |> Seq.map (fun entry -> System.Math.Round(entry, 12))
        |> List.ofSeq

    widened ProcessNoise.none |> shouldEqual [ 4.0; 2.0; 2.0; 10.0 ]
    widened (ProcessNoise.proportional 1.0) |> shouldEqual [ 8.0; 4.0; 4.0; 20.0 ]
    widened (ProcessNoise.additive 1.0) |> shouldEqual [ 5.0; 2.0; 2.0; 11.0 ]

    widened (ProcessNoise.diagonal [ 1.0; 3.0 ]) |> shouldEqual [ 5.0; 2.0; 2.0; 13.0 ]

    widened (ProcessNoise.full covariance |> ProcessNoise.withEta 1.0)
    |> shouldEqual [ 12.0; 6.0; 6.0; 30.0 ]

[<Fact>]
let ``transforms and noises are the core's`` () =
    UnscentedTransform.standard |> shouldEqual UnscentedTransform.Default

    UnscentedTransform.withSpread 1.5 |> shouldEqual (UnscentedTransform.WithSpread 1.5)

    UnscentedTransform.plain 2.0 |> shouldEqual (UnscentedTransform.Plain 2.0)

    UnscentedTransform.scaled 0.1 2.0 3.0 |> shouldEqual (UnscentedTransform.Scaled(0.1, 2.0, 3.0))

    ObservationNoise.coloured 0.3 0.9 Ending.Truncated
    |> shouldEqual (ObservationNoise.Coloured(0.3, 0.9, Ending.Truncated))

    [ Ending.Truncated; Ending.Terminated ]
    |> List.map (Ending.discount 0.9)
    |> shouldEqual [ 0.9; 0.0 ]

[<Fact>]
let ``coloured noise spreads the points over two more dimensions`` () =
    let plain = UnscentedTransform.plain 0.0
    (Kalman.sigmaPoints plain belief).[1].[0] |> shouldBeNear (1.0 + 2.0 * sqrt 2.0)

    (Kalman.colouredSigmaPoints plain belief).[1].[0] |> shouldBeNear (1.0 + 2.0 * sqrt 4.0)

[<Fact>]
let ``both corrections give the scalar Kalman update`` () =
    let noise = ObservationNoise.white 4.0
    let points = Kalman.sigmaPoints UnscentedTransform.standard belief
    (Kalman.estimate Array.head points).Std |> shouldBeNear 2.0

    for posterior, innovation in
        [ Kalman.correct Array.head 5.0 noise points; Kalman.correctLinear [| 1.0; 0.0 |] 5.0 noise belief ] do
        innovation.Error |> shouldBeNear 4.0
        innovation.Variance |> shouldBeNear 8.0
        posterior.Mean[0] |> shouldBeNear 3.0

[<Fact>]
let ``settings and options carry every field both ways`` () =
    let changed =
        {
            Discount = 0.1
            PriorVariance = 2.0
            Prior = Some belief
            NoiseVariance = 3.0
            ProcessNoise = ProcessNoise.additive 4.0
            Transform = UnscentedTransform.plain 5.0
        }

    changed |> KtdSettings.toOptions |> KtdSettings.ofOptions |> shouldEqual changed
    KtdSettings.toOptions settings |> shouldEqual options

    KtdSettings.create 0.3 |> KtdSettings.toOptions |> shouldEqual (KtdOptions(Discount = 0.3))

    LstdSettings.create 0.3 |> LstdSettings.toOptions |> shouldEqual (LstdOptions(Discount = 0.3))

    [ LearningRate.constant 0.1; LearningRate.decaying 0.1 7.0 ]
    |> List.map LearningRate.delay
    |> shouldEqual [ None; Some 7.0 ]

[<Fact>]
let ``a transition keeps its own terms through every change`` () =
    let plain =
        Transition.create 1 2.0 3
        |> Transition.withDiscount 0.5
        |> Transition.withWeight 4.0
        |> Transition.withNoiseVariance 6.0
        |> Transition.withEnding Ending.Truncated
        |> Transition.map string

    let controlled =
        ActionTransition.create 1 'a' 2.0 3
        |> ActionTransition.withNextAction 'b'
        |> ActionTransition.withWeight 4.0
        |> ActionTransition.withDiscount 0.5
        |> ActionTransition.withNoiseVariance 6.0
        |> ActionTransition.withEnding Ending.Truncated
        |> ActionTransition.map string

    let expected =
        Transition<string>("1", 2.0, "3", Ending.Truncated, Discount = 0.5, Weight = 4.0, NoiseVariance = 6.0)

    plain |> shouldEqual expected
    ActionTransition.withoutActions controlled |> shouldEqual plain
    ActionTransition.nextAction controlled |> shouldEqual (Some 'b')
    [ Transition.discount plain; Transition.weight plain ] |> shouldEqual [ Some 0.5; Some 4.0 ]

    [ ActionTransition.discount controlled; ActionTransition.weight controlled ]
    |> shouldEqual [ Some 0.5; Some 4.0 ]

[<Fact>]
let ``an assembled learner of action values equals the named one`` () =
    let features = Features.Constant<int>().PerAction [ 0; 1 ]
    let settings = KtdSettings.create 0.0

    let step belief (transition: Transition<int, int>) =
        let h = features.Pairs.Of(struct (0, transition.Action))
        belief |> Kalman.correctLinear h transition.Reward (ObservationNoise.white 1.0)

    let log = [ ActionTransition.terminated 0 1 5.0; ActionTransition.terminated 0 0 2.0 ]
    let named = log |> Learner.fold (Learner.ktdSarsa settings features)
    log |> Learner.fold (Learner.ofActionSteps step settings features) |> shouldEqual named
