module FSharpTests.SimulatorTests

open Xunit
open Ktd.Functional
open Ktd.Functional.Environments
open Ktd.Functional.FSharp
open FSharpTests.Sample

let private random = RandomSource.ofSeed 3L
let private rollout = { Rollout.episodes 4 random with MaxSteps = Some 6 }

let private sameAs (expected: seq<'T>) (actual: seq<'T>) : unit = List.ofSeq actual |> shouldEqual (List.ofSeq expected)

[<Fact>]
let ``a simulator of your own counts down`` () =
    Simulator.create (fun next -> 2, next) (fun n next ->
        (float n, n - 1, (if n = 1 then Ending.Terminated else Ending.Continuing)), next)
    |> Simulator.transitions (Rollout.endless random)
    |> Seq.map (fun step -> step.Reward, step.EndsEpisode)
    |> Seq.take 3
    |> sameAs [ 2.0, false; 1.0, true; 2.0, false ]

[<Fact>]
let ``a simulator that is rebuilt from its parts runs as the core's does`` () =
    let chain, grid = BoyanChain(), SlipperyGrid()

    Simulator.create (Simulator.start chain) (Simulator.step chain)
    |> Simulator.transitions rollout
    |> sameAs (chain.Transitions(random, 4, 6))

    ActionSimulator.create grid.Actions (ActionSimulator.start grid) (ActionSimulator.step grid)
    |> ActionSimulator.transitions rollout
    |> sameAs (grid.Transitions(random, 4, 6))

[<Fact>]
let ``the online loop yields each transition with the state that has learned from it`` () =
    let grid = SlipperyGrid()
    let q = grid.Features |> Learner.ktdQ settings

    let transitions, states =
        grid |> ActionSimulator.learn q (Policy.thompson q) rollout |> List.ofSeq |> List.unzip

    transitions |> sameAs (grid.Learn(q, Policy.Thompson q, random, 4, 6) |> Seq.map _.Transition)
    states |> sameAs (Learner.scan q transitions)

[<Fact>]
let ``the built-in environments take F# functions`` () =
    let maze, grid = Maze(), SlipperyGrid([| ".G" |], 0.0)

    maze
    |> ActionSimulator.follow Maze.behaviour rollout
    |> Seq.map _.Action
    |> sameAs (maze.Transitions((fun state next -> Maze.Behaviour(state, next)), random, 4, 6) |> Seq.map _.Action)

    MountainCar.box (MountainCar()) |> shouldEqual [ -1.2, 0.5; -0.07, 0.07 ]
    (SlipperyGrid.optimalValues 0.5 grid)[0] |> shouldBeNear 1.0
    (grid |> SlipperyGrid.values 0.5 (fun _ -> Direction.Left))[0] |> shouldBeNear 0.0

    (grid |> SlipperyGrid.randomValues 0.5 (fun _ _ -> 0.25))[0]
    |> shouldBeNear (0.25 / (1.0 - 0.75 * 0.5))
