module FSharpTests.DecisionTests

open Xunit
open Ktd.Functional
open Ktd.Functional.FSharp

let private shop = Observation.ofTexts [ "shop" ]

/// A call earns 3, and nothing earns 1.
let private steps =
    [
        for _ in 1..50 do
            Transition<Observation, string>(shop, "call", 3.0, shop, Ending.Terminated)
            Transition<Observation, string>(shop, "none", 1.0, shop, Ending.Terminated)
    ]

let private logs = [ TransitionLog.createWithActions [ Column.text "place" ] steps ]

[<Fact>]
let ``every kind of policy is compared with the log`` () =
    let policies =
        [
            TargetPolicy.always "call" |> NamedPolicy.create "always"
            TargetPolicy.deterministic (fun _ -> "none") |> NamedPolicy.create "rule"
            TargetPolicy.stochastic (fun _ -> [ "call", 0.75; "none", 0.25 ]) |> NamedPolicy.create "mostly"
            TargetPolicy.table [ shop, "none", 1.0 ] |> NamedPolicy.create "table"
            NamedPolicy.ofExamples "examples" [ shop, "call" ]
        ]

    let settings = { DecisionSettings.create 1.0 with Propensities = Some(Seq.replicate 100 0.5) }

    let result = Decide.compare settings policies logs
    let gains = [ for policy in result.Policies -> System.Math.Round(policy.Gain.Value, 9) ]
    Assert.Equal<float list>([ 1.0; -1.0; 0.5; -1.0; 1.0 ], gains)
    Assert.Equal(3.0, (Decide.doublyRobust result.Policies[0]).Value.Value, 9)

[<Fact>]
let ``an improved policy advises, and can be learned online`` () =
    let policy = (Decide.improve (DecisionSettings.create 1.0) logs).Policy
    let best, values = ImprovedPolicy.advise policy shop
    Assert.Equal("call", best)
    Assert.Equal(1.0, values["none"], 3)

    let target = ImprovedPolicy.toTarget policy
    let features = (Features.Tabular [ shop ]).PerAction [ "call"; "none" ]
    let learner = TargetPolicy.lstd (LstdSettings.create 1.0) features target
    Assert.Equal<(string * float) list>([ "call", 1.0 ], TargetPolicy.probabilities target shop)
    Assert.Equal(3.0, TargetPolicy.value target learner (learner.Fold steps) shop, 0.01)

[<Fact>]
let ``a bad discount is a result`` () =
    Assert.True(Decide.tryImprove (DecisionSettings.create 2.0) logs |> Result.isError)
    Assert.True(Decide.tryCompare (DecisionSettings.create 2.0) [] logs |> Result.isError)
