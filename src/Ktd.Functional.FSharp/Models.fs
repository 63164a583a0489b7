namespace Ktd.Functional.FSharp

open System
open Ktd.Functional

/// Models that are linear in their parameters (eq. 8). A box is a (min, max) pair for each coordinate.
[<RequireQualifiedAccess>]
module Features =
    let private toBox (box: seq<float * float>) = box |> Seq.map Bounds |> toList

    /// The observation's own numbers, with nothing added.
    let raw (dimension: int) : Features<float array> = Features.Raw dimension

    /// One feature that is always 1.
    let constant () : Features<'Obs> = Features.Constant<'Obs>()

    /// Your own features, from a function that returns `count` of them.
    let ofFunction (count: int) (features: 'Obs -> float array) : Features<'Obs> =
        Features.FromFunction(count, features)

    /// Your own features, from a function that returns the non-zero ones as (index, value). Repeated indices add up.
    let sparse (count: int) (maxNonZeros: int) (nonZeros: 'Obs -> (int * float) list) : Features<'Obs> =
        let write =
            SparseFeatureWriter<'Obs>(fun observation indices values ->
                let mutable found = 0

                for index, value in nonZeros observation do
                    // The core refuses a count that is past the limit, and names it.
                    if found < indices.Length then
                        indices[found] <- index
                        values[found] <- value

                    found <- found + 1

                found)

        Features.Sparse(count, maxNonZeros, write)

    /// Your own features, written into a span so that nothing is allocated. Only a delegate can take a span.
    let ofWriter (count: int) (write: FeatureWriter<'Obs>) : Features<'Obs> = Features.Dense(count, write)

    /// One parameter for each of these states, in order. Any other state is an error.
    let tabular (states: seq<'Obs>) : Features<'Obs> = Features.Tabular<'Obs> states

    /// One parameter for each of the states 0 to count − 1.
    let indexed (count: int) : Features<int> = Features.Tabular count

    /// Every monomial up to a total degree: 1, x, y, x², xy, y², …
    let polynomial (dimension: int) (degree: int) : Features<float array> = Features.Polynomial(dimension, degree)

    /// Gaussian kernels on an even grid that includes the box's corners, each as wide as the grid's spacing.
    let rbf (perAxis: int) (box: seq<float * float>) : Features<float array> = Features.Rbf(toBox box, perAxis)

    /// `rbf` with the same width in every direction.
    let rbfWithWidth (width: float) (perAxis: int) (box: seq<float * float>) : Features<float array> =
        Features.Rbf(toBox box, perAxis, Nullable width)

    /// Gaussian kernels at the given centres.
    let rbfAt (width: float) (centres: seq<float array>) : Features<float array> = Features.RbfAt(centres, width)

    /// cos(π·k·x) for every k in {0, …, order}ᵈ, with x scaled to the unit box.
    let fourier (order: int) (box: seq<float * float>) : Features<float array> = Features.Fourier(toBox box, order)

    /// Tile coding: a 1 in one cell of each of several offset grids.
    let tiles (tilings: int) (perAxis: int) (box: seq<float * float>) : Features<float array> =
        Features.Tiles(toBox box, tilings, perAxis)

    /// The first features, followed by the second.
    let append (first: Features<'Obs>) (second: Features<'Obs>) : Features<'Obs> = first.Concat second

    /// A constant 1, followed by these features.
    let withConstant (features: Features<'Obs>) : Features<'Obs> = features.WithConstant()

    /// These features for another type of observation.
    let adapt (convert: 'Source -> 'Obs) (features: Features<'Obs>) : Features<'Source> =
        features.Adapt<'Source> convert

    /// Q(s, a) as one block of these features for each action.
    let perAction (actions: seq<'Action>) (features: Features<'Obs>) : ActionFeatures<'Obs, 'Action> =
        features.PerAction actions

    /// Makes features of (observation, action) pairs a Q-function, given the actions that are open in a state.
    let withActions
        (legalActions: 'Obs -> 'Action list)
        (features: Features<'Obs * 'Action>)
        : ActionFeatures<'Obs, 'Action> =
        Model.WithActions<'Obs, 'Action>(adapt toPair features, Func<_, _>(legalActions >> toList))

    /// The same linear Q-function where not every action is open in every state.
    let withLegalActions
        (legalActions: 'Obs -> 'Action list)
        (features: ActionFeatures<'Obs, 'Action>)
        : ActionFeatures<'Obs, 'Action> =
        features.WithLegalActions(Func<_, _>(legalActions >> toList))

    /// A linear Q-function as features of (observation, action) pairs.
    let pairs (features: ActionFeatures<'Obs, 'Action>) : Features<'Obs * 'Action> = adapt ofPair features.Pairs

    /// The feature vector φ(s).
    let vector (features: Features<'Obs>) (observation: 'Obs) : float array = features.Of observation

/// Any value function with parameters. A learner needs only its values, never a gradient.
[<RequireQualifiedAccess>]
module Model =
    /// Any pure function of θ and an observation. The initial parameters also say how many there are.
    let ofFunction (initial: seq<float>) (value: float array -> 'Obs -> float) : Model<'Obs> =
        Model.FromFunction(
            toList initial,
            ValueFunction<'Obs>(fun theta observation -> value (theta.ToArray()) observation)
        )

    /// `ofFunction` without a copy of θ for each call. Only a delegate can take a span.
    let ofSpanFunction (initial: seq<float>) (value: ValueFunction<'Obs>) : Model<'Obs> =
        Model.FromFunction(toList initial, value)

    /// A function that evaluates many sigma points in one call, which can be far faster.
    let batched (initial: seq<float>) (values: BatchValueFunction<'Obs>) : Model<'Obs> =
        Model.Batched(toList initial, values)

    /// A network with tanh hidden layers of these widths and one linear output. The seed draws its first weights.
    let perceptron (inputs: int) (hidden: seq<int>) (seed: int64) : Model<float array> =
        Model.Perceptron(inputs, toList hidden, seed)

    /// This model for another type of observation.
    let adapt (convert: 'Source -> 'Obs) (model: Model<'Obs>) : Model<'Source> = model.Adapt<'Source> convert

    /// Q(s, a) as one copy of this model for each action.
    let perAction (actions: seq<'Action>) (model: Model<'Obs>) : ActionModel<'Obs, 'Action> = model.PerAction actions

    /// Makes a model of (observation, action) pairs a Q-function, given the actions that are open in a state.
    let withActions (legalActions: 'Obs -> 'Action list) (model: Model<'Obs * 'Action>) : ActionModel<'Obs, 'Action> =
        Model.WithActions<'Obs, 'Action>(adapt toPair model, Func<_, _>(legalActions >> toList))

    /// The same Q-function where not every action is open in every state.
    let withLegalActions
        (legalActions: 'Obs -> 'Action list)
        (model: ActionModel<'Obs, 'Action>)
        : ActionModel<'Obs, 'Action> =
        model.WithLegalActions(Func<_, _>(legalActions >> toList))

    /// The actions that are open in a state; never none.
    let legalActions (model: ActionModel<'Obs, 'Action>) (observation: 'Obs) : 'Action list =
        List.ofSeq (model.LegalActions observation)

    /// A Q-function as a model of (observation, action) pairs.
    let pairs (model: ActionModel<'Obs, 'Action>) : Model<'Obs * 'Action> = adapt ofPair model.Pairs

    /// The value of an observation under the given parameters.
    let evaluate (model: Model<'Obs>) (parameters: float array) (observation: 'Obs) : float =
        model.Evaluate(ReadOnlySpan parameters, observation)
