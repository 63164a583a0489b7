module FSharpTests.ErrorTests

open System
open Xunit
open Ktd.Functional
open Ktd.Functional.FSharp
open FSharpTests.Sample

let private messageOf (result: Result<'T, KtdError>) : string =
    match result with
    | Ok _ -> "no error"
    | Error error -> KtdError.message error

[<Fact>]
let ``every kind of error has the case of its name, and is raised as that kind`` () =
    for kind in Enum.GetValues<ErrorKind>() do
        match KtdError.catch (fun () -> raise (KtdException(kind, "why"))) () with
        | Ok() -> Assert.Fail "Nothing was raised."
        | Error error ->
            $"%A{error}" |> shouldEqual $"%O{kind} \"why\""
            let raised = Assert.Throws<KtdException>(Action(fun () -> KtdError.raise error))
            (raised.Kind, raised.Message) |> shouldEqual (kind, "why")

[<Fact>]
let ``a bug is not caught`` () =
    Assert.Throws<InvalidOperationException>(
        Action(fun () -> KtdError.catch invalidOp "bug" |> ignore<Result<unit, KtdError>>)
    )

[<Fact>]
let ``bad settings are a result, one at a time or all together`` () =
    let bad = { settings with Discount = 2.0; NoiseVariance = -1.0 }

    Assert.Contains("discount", table |> KtdError.catch (Learner.ktdV bad) |> messageOf)
    KtdSettings.validate 3 settings |> shouldEqual (Ok settings)

    match KtdSettings.validate 3 bad with
    | Error [ InvalidSetting first; InvalidSetting second ] ->
        Assert.True(first.Contains "discount" && second.Contains "noise")
    | other -> Assert.Fail $"%A{other}"

[<Fact>]
let ``a failed fold holds the last good state`` () =
    match log @ [ Transition.terminated 7 0.0 ] |> Learner.tryFold learner with
    | Error { Index = 5L; Cause = InvalidInput _; LastState = state } -> state |> shouldEqual (learner.Fold log)
    | other -> Assert.Fail $"%A{other}"

    Learner.tryFold learner log |> shouldEqual (Ok(learner.Fold log))

    Assert.Contains("'7'", Transition.terminated 7 0.0 |> Learner.tryStep learner learner.Initial |> messageOf)

[<Fact>]
let ``the failure of a lazy scan matches both patterns`` () =
    let run () = log @ [ Transition.terminated 0 infinity ] |> Learner.scan learner |> Seq.last

    let recovered =
        try
            run ()
        with FoldFailure error ->
            error.LastState

    recovered |> shouldEqual (learner.Fold log)

    match Record.Exception(Action(run >> ignore<KalmanState>)) with
    | KtdFailure(NonFinite message) -> Assert.StartsWith("Transition 5", message)
    | other -> Assert.Fail $"%A{other}"

[<Fact>]
let ``a step of your own refuses an input, which skipBad counts`` () =
    let sum =
        Learner.create (fun total x -> if x < 0 then KtdError.raise (InvalidInput "negative") else total + x) 0

    let state = [ 1; -1; 2; -5 ] |> Learner.fold (Learner.skipBad sum)

    (state.State, state.Skipped, Tolerant.firstError state) |> shouldEqual (3, 2L, Some "negative")

    [ 1 ] |> Learner.fold (Learner.skipBad sum) |> Tolerant.firstError |> shouldEqual None

[<Fact>]
let ``a cut snapshot is an error`` () =
    match Snapshot.tryLoad<KalmanState>(Snapshot.save learner.Initial |> Array.take 20) with
    | Error(InvalidSnapshot _) -> ()
    | other -> Assert.Fail $"%A{other}"

[<Fact>]
let ``functions that return the wrong size are refused by name`` () =
    let crowded = Features.sparse 5 1 (fun () -> [ 0, 1.0; 1, 1.0 ])
    Assert.Contains("2 non-zeros", KtdError.catch (Features.vector crowded) () |> messageOf)

    let td =
        table
        |> Learner.tdWith (fun _ _ -> [| 1.0 |]) 0.0 (TdSettings.create 0.9 (LearningRate.constant 0.1))

    Learner.tryStep td td.Initial log.Head
    |> shouldEqual (Error(WrongDimension "The gradient has 1 entries, but should have 3."))

[<Fact>]
let ``summaries that do not fit are results`` () =
    let mine = Summariser.ofKalman learner

    let other = table |> Learner.xktdV { settings with Discount = 0.5 } |> Summariser.ofKalman

    Assert.Contains(
        "cannot be merged",
        Summary.tryMerge (Summary.ofLog mine log) (Summary.ofLog other log) |> messageOf
    )

    Assert.Contains("does not fit", Summary.ofLog other log |> Summary.tryToState mine |> messageOf)

    Assert.Contains(
        "ill-conditioned",
        Summary.ofLog mine log |> KtdError.catch (Summary.toStateWithin 1e-30 mine) |> messageOf
    )

    Assert.Contains("threads", log |> KtdError.catch (Summary.ofLogOn 0 mine) |> messageOf)

    [ Transition.terminated 0 nan ]
    |> Summary.tryOfLog mine
    |> Result.mapError _.Index
    |> shouldEqual (Error 0L)

[<Fact>]
let ``FoldFailure matches without an annotation, and with one only its own type`` () =
    let failure =
        Record.Exception(Action(fun () -> log @ [ Transition.terminated 0 nan ] |> Learner.fold learner |> ignore))

    match failure with
    | FoldFailure { Index = index; LastState = state } -> (index, state) |> shouldEqual (5L, box (learner.Fold log))
    | other -> Assert.Fail $"%A{other}"

    match failure with
    | FoldFailure { LastState = (_: TdState) } -> Assert.Fail "It matched another type of state."
    | _ -> ()

[<Fact>]
let ``tryStep and tryFold treat an exception of your own alike`` () =
    let buggy = Learner.create (fun (_: int) (_: int) -> invalidOp "bug") 0
    Learner.tryStep buggy 0 1 |> shouldEqual (Error(InvalidInput "bug"))

    Learner.tryFold buggy [ 1 ]
    |> Result.mapError _.Cause
    |> shouldEqual (Error(InvalidInput "Transition 0: bug"))
