module Examples.Program

let private examples =
    [
        "value-a-log", ValueALog.run
        "control-online", ControlOnline.run
        "compare-learners", CompareLearners.run
        "check-a-model", CheckAModel.run
        "three-steps", ThreeSteps.run
    ]

[<EntryPoint>]
let main (arguments: string array) : int =
    match examples |> List.tryFind (fun (name, _) -> [| name |] = arguments) with
    | Some(_, run) ->
        run ()
        0
    | None ->
        eprintfn "Name one example: %s." (examples |> List.map fst |> String.concat ", ")
        2
