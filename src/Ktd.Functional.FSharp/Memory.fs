namespace Ktd.Functional.FSharp

open Ktd.Functional

/// How much of an episode's past a fit adds to each state.
[<RequireQualifiedAccess>]
module MemorySpec =
    /// Each state is used as it is.
    let none: MemorySpec = MemorySpec.None

    /// The half-lives that predict held-out episodes best, or none if the past does not help.
    let auto: MemorySpec = MemorySpec.Auto

    /// Running means with these half-lives, which count rows or periods.
    let halfLives (steps: seq<float>) : MemorySpec = MemorySpec.Of(Seq.toArray steps)

    /// The memory with a name such as "auto" or "4,32".
    let tryParse (name: string) : Result<MemorySpec, KtdError> = KtdError.catch MemorySpec.Parse name

/// A fold over one episode's steps that keeps its age and running means.
[<RequireQualifiedAccess>]
module EpisodeMemory =
    /// For states of this many numbers: the age, and the running means of the numbers and of past rewards.
    let create (numbers: int) (halfLives: seq<float>) : EpisodeMemory = EpisodeMemory.Of(numbers, Seq.toArray halfLives)

    /// For periods of which most earn 0. It also keeps how often and how lately one did not.
    let ofEvents (numbers: int) (halfLives: seq<float>) : EpisodeMemory =
        EpisodeMemory.OfEvents(numbers, Seq.toArray halfLives)

    /// A state's numbers, followed by what is remembered of the steps before it.
    let extend (memory: EpisodeMemory) (past: MemoryState) (numbers: float array) : float array =
        memory.Extend(past, numbers)

    /// The fold over your own inputs, each read as (numbers, reward, ending), as `Interleave.stepsWith` takes it.
    let over (step: 'Input -> float array * float * Ending) (memory: EpisodeMemory) : Reducer<MemoryState, 'Input> =
        memory.Adapt(System.Func<'Input, TimeStep<float array>>(step >> TimeStep<float array>))
