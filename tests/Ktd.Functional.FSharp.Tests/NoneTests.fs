/// F# represents `None`, `()` and some unions' empty case as null. Each must work wherever another value does.
module FSharpTests.NoneTests

open System.Linq
open System.Threading
open Xunit
open Ktd.Functional
open Ktd.Functional.FSharp
open Ktd.Functional.Laws
open FSharpTests.Sample

[<CompilationRepresentation(CompilationRepresentationFlags.UseNullAsTrueValue)>]
type Offer =
    | NoOffer
    | Percent of int

let private wide = { KtdSettings.create 1.0 with PriorVariance = 1e12 }

let private count () : Reducer<int, 'Input> = Learner.create (fun seen _ -> seen + 1) 0

let private worksAsEverything (empty: 'T) (other: 'T) : unit =
    let values = Features.tabular [ other; empty ] |> Learner.xktdV wide
    let visits = [ other, 1.0, Ending.Continuing; empty, 2.0, Ending.Terminated ] |> Transition.ofSteps
    let state = Learner.fold values visits
    Learner.value values state empty |> shouldBeNear 2.0
    Learner.value values state other |> shouldBeNear 3.0

    let model = Features.tabular [ other; empty ] |> Features.perAction [ other; empty ]
    let actions = Learner.xktdSarsa wide model
    let moves = [ other, other, 1.0, Ending.Continuing; empty, empty, 2.0, Ending.Terminated ]
    let learned = moves |> ActionTransition.ofSteps |> Learner.fold actions
    Learner.actionValue actions learned other other |> shouldBeNear 3.0
    Learner.bestAction actions learned empty |> shouldEqual empty

    Policy.choose (Policy.greedy actions) learned empty (RandomSource.ofSeed 1L)
    |> fst
    |> shouldEqual empty

    let target = TargetPolicy.Table [ struct (empty, empty, 1.0); struct (other, other, 1.0) ]
    let offPolicy = Learner.LstdQ(model, target, LstdOptions(Discount = 1.0, PriorVariance = 1e12))
    let targeted = moves |> ActionTransition.ofSteps |> Learner.fold offPolicy
    Assert.Equal(3.0, Learner.actionValue offPolicy targeted other other, 1e-3)

    Law.Verify(ModelLaws.All(model, options, Generate.Elements [| empty; other |]), trials = 2)

    let keyed = count () |> Learner.byKey id
    let counts = [ empty; other; empty ] |> Learner.fold keyed
    (Keyed.tryFind empty counts, Keyed.tryFind other counts) |> shouldEqual (Some 2, Some 1)
    let checkpointer = Checkpoint.create keyed
    counts |> Checkpoint.save checkpointer |> Checkpoint.load checkpointer |> shouldEqual counts

    let byState = values |> Learner.byKey (fun step -> step.State)
    Learner.valueOf byState [ empty ] (Learner.fold byState visits) empty |> shouldBeNear 2.0

[<Fact>]
let ``None is a state, an action and a key`` () = worksAsEverything None (Some 1)

[<Fact>]
let ``so is the empty case of a union that is null`` () = worksAsEverything NoOffer (Percent 10)

[<Fact>]
let ``so is unit`` () =
    let bandit = Features.tabular [ () ] |> Features.perAction [ () ] |> Learner.ktdQ wide
    let state = [ ActionTransition.terminated () () 4.0 ] |> Learner.fold bandit
    Learner.actionValue bandit state () () |> shouldBeNear 4.0

    [ 1; 2 ]
    |> Learner.fold (count () |> Learner.byKey ignore)
    |> Keyed.toMap
    |> shouldEqual (Map [ (), 2 ])

[<Fact>]
let ``None is the state of a reducer`` () =
    let last =
        None
        |> Learner.create (fun _ (input: int option) -> if input = Some 0 then failwith "zero" else input)

    Learner.tryStep last (Some 1) None |> shouldEqual (Ok None)
    Learner.tryFold last [ None; Some 0 ] |> Result.mapError _.LastState |> shouldEqual (Error None)

    (AsyncLearner.fold CancellationToken.None last ([ None ].ToAsyncEnumerable())).Result
    |> shouldEqual None

    let checkpointer = Checkpoint.create last
    None |> Checkpoint.save checkpointer |> Checkpoint.load checkpointer |> shouldEqual None

[<Fact>]
let ``None is named in errors, and is listed only once`` () =
    KtdError.catch (Features.vector (Features.tabular [ Some 1 ])) None
    |> shouldEqual (Error(InvalidInput "The state 'None' is not one of the model's states: 'Some(1)'."))

    KtdError.catch Features.tabular [ None; Some 1; None ]
    |> Result.map ignore
    |> shouldEqual (Error(InvalidSetting "Entry 2 of the states, 'None', is missing or repeats an earlier one."))
