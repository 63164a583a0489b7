module FSharpTests.FittingTests

open Xunit
open Ktd.Functional
open Ktd.Functional.FSharp
open FSharpTests.Sample

let private named = log |> List.map (Transition.map string)

let private fixedSettings =
    { FitSettings.create 0.9 with
        Algorithm = Algorithm.XktdV
        PriorVariance = Some settings.PriorVariance
        NoiseVariance = Some settings.NoiseVariance
    }

let private valueOfOne (model: FittedModel) : float = (Observation.ofTexts [ "1" ] |> FittedModel.predict model).Value

[<Fact>]
let ``a fit with no tuning brackets the true value`` () =
    let history =
        [
            for customer in 1..200 do
                if customer % 4 = 0 then
                    Transition.create "trial" 0.0 "paid"
                    Transition.terminated "paid" 60.0
                else
                    Transition.terminated "trial" 0.0
        ]

    let model = [ TransitionLog.ofNames history ] |> FittedModel.fit (FitSettings.create 1.0)
    let trial = Observation.ofTexts [ "trial" ] |> FittedModel.predict model
    Assert.InRange(15.0, trial.Lower, trial.Upper)
    Prediction.bestAction trial |> shouldEqual None
    Assert.True((FittedModel.evaluate model [ TransitionLog.ofNames history ]).Skill > 0.0)
    Assert.NotEmpty(FittedModel.learningCurve model [ TransitionLog.ofNames history ])

[<Fact>]
let ``fitted whole, resumed or merged, a table is the learner's`` () =
    let first, second = [ TransitionLog.ofNames named[..2] ], [ TransitionLog.ofNames named[3..] ]
    let start = FittedModel.fit fixedSettings first

    for model in
        [
            FittedModel.fit fixedSettings (first @ second)
            FittedModel.resume start second
            FittedModel.merge [ start; FittedModel.refit start second ]
        ] do
        valueOfOne model |> shouldBeNear (Learner.value learner (learner.Fold log) 1)

    FittedModel.covariance start |> Option.map Array2D.length1 |> shouldEqual (Some 3)
    let noted = start |> FittedModel.withNotes (Map [ "owner", "sales" ])
    (noted |> Snapshot.save |> Snapshot.load<FittedModel>).Notes["owner"] |> shouldEqual "sales"

[<Fact>]
let ``rows of numbers, texts and actions reach the fit`` () =
    let row state = Observation.create [ float state ] [ "x" ]
    let columns = [ Column.text "plan"; Column.number "age" ]
    let rows = log |> List.map (Transition.map row) |> TransitionLog.create columns

    let numbers =
        log |> List.map (Transition.map (fun state -> [| float state |])) |> TransitionLog.ofNumbers

    let model = FittedModel.fit { fixedSettings with Features = FeatureSpec.tabular } [ numbers ]

    (FittedModel.predict model (Observation.ofNumbers [ 1.0 ])).Value
    |> shouldBeNear (Learner.value learner (learner.Fold log) 1)

    List.ofSeq (FittedModel.fit fixedSettings [ rows ]).Columns
    |> shouldEqual [ Column("plan", ColumnKind.Text); Column "age" ]

    let choices =
        [
            for action, reward in [ "call", 1.0; "wait", 5.0 ] ->
                ActionTransition.terminated 0 action reward |> ActionTransition.map row
        ]

    let q =
        [ TransitionLog.createWithActions columns choices ]
        |> FittedModel.fit
            { fixedSettings with
                Algorithm = Algorithm.KtdQ
                Features = FeatureSpec.tabular
            }

    FittedModel.predict q (row 0) |> Prediction.bestAction |> shouldEqual (Some "wait")
    (FittedModel.predictAction q (row 0) "call").Value |> shouldBeNear (3.0 / 3.5)

[<Fact>]
let ``settings and options carry every field both ways`` () =
    let changed: FitSettings =
        {
            Discount = 0.1
            Algorithm = Algorithm.Lstd
            Features = FeatureSpec.linear
            PriorMean = Some 2.0
            PriorVariance = Some 3.0
            NoiseVariance = Some 4.0
            Lambda = Some 5.0
            Eta = Some 6.0
            ProcessNoise = Some 7.0
            LearningRate = Some 8.0
            MinCount = Some 9
            Transform = Some(UnscentedTransform.plain 10.0)
            Seed = 11L
        }

    changed |> FitSettings.toOptions |> FitSettings.ofOptions |> shouldEqual changed
    FitSettings.validate changed |> Result.isError |> shouldEqual true
    FitSettings.validate fixedSettings |> shouldEqual (Ok fixedSettings)
    FittedModel.tryFit changed [ TransitionLog.ofNames named ] |> Result.isError |> shouldEqual true
    FittedModel.tryMerge [] |> Result.isError |> shouldEqual true

[<Fact>]
let ``a model of terms explains itself`` () =
    let step (i: int) =
        let state = [| float (i % 20); float (i % 7) |]
        Transition.terminated state (if i % 20 > 12 then 5.0 else 0.0)

    let log = TransitionLog.Of(List.init 400 step)
    let fit features = FittedModel.fit { fixedSettings with Features = features } [ log ]

    fit FeatureSpec.terms
    |> FittedModel.explain
    |> Option.map (fun explanation -> explanation.Columns.Length, Explanation.score explanation)
    |> shouldEqual (Some(1, None))

    fit FeatureSpec.linear |> FittedModel.explain |> shouldEqual None

[<Fact>]
let ``recipes and algorithms have their names`` () =
    for name, recipe in
        [
            "auto", FeatureSpec.auto
            "raw", FeatureSpec.raw
            "constant", FeatureSpec.constant
            "linear", FeatureSpec.linear
            "tabular", FeatureSpec.tabular
            "poly:2", FeatureSpec.polynomial 2
            "spline:3", FeatureSpec.spline 3
            "rbf:4", FeatureSpec.rbf 4
            "terms", FeatureSpec.terms
            "terms:2", FeatureSpec.termsLookingAhead 2
            "fourier:5", FeatureSpec.fourier 5
            "tiles:6x7", FeatureSpec.tiles 6 7
            "mlp:8,9", FeatureSpec.perceptron [ 8; 9 ]
        ] do
        FeatureSpec.tryParse name |> shouldEqual (Ok recipe)

    Algorithm.tryParse (Algorithm.name Algorithm.KtdQ)
    |> Result.map Algorithm.usesActions
    |> shouldEqual (Ok true)

    Algorithm.tryParse "oracle" |> Result.isError |> shouldEqual true

[<Fact>]
let ``mapping the states never reads what follows a terminated step`` () =
    let last = Transition<string>("paid", 1.0, null, Ending.Terminated, NoiseVariance = 2.0)

    last
    |> Transition.map _.Length
    |> shouldEqual (Transition.terminated 4 1.0 |> Transition.withNoiseVariance 2.0)

    Transition<string, char>("paid", 'a', 1.0, null, Ending.Terminated)
    |> ActionTransition.map _.Length
    |> shouldEqual (ActionTransition.terminated 4 'a' 1.0)

    actionLog
    |> List.map (ActionTransition.map string >> ActionTransition.map int)
    |> List.filter (fun step -> step.Ending <> Ending.Terminated)
    |> shouldEqual (actionLog |> List.filter (fun step -> step.Ending <> Ending.Terminated))
