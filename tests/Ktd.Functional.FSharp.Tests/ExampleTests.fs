/// Runs the programs of docs/examples as a user would. Each must print the same in both languages.
module FSharpTests.ExampleTests

open System
open System.Diagnostics
open System.IO
open Xunit
open FSharpTests.Sample

let private run (language: string) (example: string) : string list =
    let host =
        Environment.GetEnvironmentVariable "DOTNET_HOST_PATH"
        |> Option.ofObj
        |> Option.defaultValue "dotnet"

    let program = Path.Combine(AppContext.BaseDirectory, $"Examples.%s{language}.dll")

    let start =
        ProcessStartInfo(host, [ program; example ], RedirectStandardOutput = true, RedirectStandardError = true)

    use child = Process.Start start
    let errors = child.StandardError.ReadToEndAsync()
    let output = child.StandardOutput.ReadToEnd()
    child.WaitForExit()
    Assert.True((child.ExitCode = 0), errors.Result)
    output.ReplaceLineEndings("\n").TrimEnd().Split '\n' |> List.ofArray

let private outputOf (example: string) : string list =
    let output = run "CSharp" example
    run "FSharp" example |> shouldEqual output
    output

let private numbersIn (line: string) : float list =
    [ for found in Text.RegularExpressions.Regex.Matches(line, @"-?\d+(\.\d+)?") -> float found.Value ]

[<Fact>]
let ``a trial is worth the mean of its two returns`` () =
    outputOf "value-a-log" |> shouldEqual [ "A trial is worth 30.0" ]

[<Fact>]
let ``a nonlinear model passes the laws, and finds the parameters behind its log`` () =
    outputOf "check-a-model" |> shouldEqual [ "14 laws hold"; "The ceiling is 3.0 and the pace 0.3" ]

[<Fact>]
let ``the three steps give what the named learner gives`` () =
    match outputOf "three-steps" |> List.map numbersIn with
    | [ [ _; _ ] as assembled; named ] -> assembled |> shouldEqual named
    | other -> Assert.Fail $"%A{other}"

[<Fact>]
let ``the pendulum falls at first, and stays up after learning`` () =
    // The run is chaotic, so its figures differ between vector widths.
    match outputOf "control-online" |> List.map numbersIn with
    | [ [ before; 0.0 ]; [ after; _ ] ] -> Assert.True(before < 20.0 && after > 400.0, $"%g{before} and %g{after}")
    | other -> Assert.Fail $"%A{other}"

[<Fact>]
let ``XKTD finds the value that KTD misses`` () =
    match outputOf "compare-learners" |> List.last |> numbersIn with
    | [ 6000.0; ktd; xktd ] -> Assert.True(abs (xktd + 24.0) < 0.5 && abs (ktd + 24.0) > 1.0, $"%g{ktd} and %g{xktd}")
    | other -> Assert.Fail $"%A{other}"
