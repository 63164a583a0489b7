namespace Ktd.Functional.FSharp

open Ktd.Functional

/// The settings of a fit to a table. The automatic algorithm picks each `None` from the data; a named one takes its default.
type FitSettings =
    {
        /// γ in [0, 1], which defines the question: 1 sums the rewards to the end of the episode.
        Discount: float
        /// The learner.
        Algorithm: Algorithm
        /// How a state becomes features.
        Features: FeatureSpec
        /// The value of every state before any data.
        PriorMean: float option
        /// v in P₀ = v·I.
        PriorVariance: float option
        /// The variance of the observation noise, or of a return around its value.
        NoiseVariance: float option
        /// λ in [0, 1].
        Lambda: float option
        /// η: before each transition P becomes (1 + η)·P + q·I.
        Eta: float option
        /// q, as in `Eta`.
        ProcessNoise: float option
        /// α₀ of a gradient learner.
        LearningRate: float option
        /// A text value, or a state of a table, that is seen fewer times than this gets no parameter.
        MinCount: int option
        /// The sigma points of networks and KTD-Q.
        Transform: UnscentedTransform option
        /// Draws the sample of a large log, the held-out episodes, and a network's first weights.
        Seed: int64
    }

/// Makes and checks the settings of a fit.
[<RequireQualifiedAccess>]
module FitSettings =
    /// The settings that the core's options hold, such as a fitted model's `Options`.
    let ofOptions (options: FitOptions) : FitSettings =
        {
            Discount = options.Discount
            Algorithm = options.Algorithm
            Features = options.Features
            PriorMean = Option.ofNullable options.PriorMean
            PriorVariance = Option.ofNullable options.PriorVariance
            NoiseVariance = Option.ofNullable options.NoiseVariance
            Lambda = Option.ofNullable options.Lambda
            Eta = Option.ofNullable options.Eta
            ProcessNoise = Option.ofNullable options.ProcessNoise
            LearningRate = Option.ofNullable options.LearningRate
            MinCount = Option.ofNullable options.MinCount
            Transform = Option.ofObj options.Transform
            Seed = options.Seed
        }

    let internal toOptionsWith (memory: MemorySpec | null) (settings: FitSettings) : FitOptions =
        FitOptions(
            Discount = settings.Discount,
            Algorithm = settings.Algorithm,
            Features = settings.Features,
            Memory = memory,
            PriorMean = Option.toNullable settings.PriorMean,
            PriorVariance = Option.toNullable settings.PriorVariance,
            NoiseVariance = Option.toNullable settings.NoiseVariance,
            Lambda = Option.toNullable settings.Lambda,
            Eta = Option.toNullable settings.Eta,
            ProcessNoise = Option.toNullable settings.ProcessNoise,
            LearningRate = Option.toNullable settings.LearningRate,
            MinCount = Option.toNullable settings.MinCount,
            Transform = Option.toObj settings.Transform,
            Seed = settings.Seed
        )

    /// The core's options.
    let toOptions (settings: FitSettings) : FitOptions = toOptionsWith null settings

    /// This discount γ, with everything else left to the data.
    let create (discount: float) : FitSettings = ofOptions (FitOptions(Discount = discount))

    /// The settings, or why no log could make them right.
    let validate (settings: FitSettings) : Result<FitSettings, KtdError> =
        KtdError.catch (toOptions settings).ThrowIfInvalid () |> Result.map (fun () -> settings)

/// The learners behind a fitted model, by their names on the command line.
[<RequireQualifiedAccess>]
module Algorithm =
    /// The algorithm with a name such as "xktd-v", in any letter case.
    let tryParse (name: string) : Result<Algorithm, KtdError> = KtdError.catch Algorithms.Parse name

    /// Its name.
    let name (algorithm: Algorithm) : string = Algorithms.Name algorithm

    /// Whether it values actions. The others ignore a log's actions.
    let usesActions (algorithm: Algorithm) : bool = Algorithms.UsesActions algorithm

/// Recipes for features, whose scaling, ranges and names come from the log.
[<RequireQualifiedAccess>]
module FeatureSpec =
    /// Picked on held-out data by the automatic algorithm, and by the kinds of the columns for a named one.
    let auto: FeatureSpec = FeatureSpec.Auto

    /// The number columns as they are, with nothing added.
    let raw: FeatureSpec = FeatureSpec.Raw

    /// One value for every state.
    let constant: FeatureSpec = FeatureSpec.Constant

    /// A constant, the standardised numbers, and one indicator for each value of each text column.
    let linear: FeatureSpec = FeatureSpec.Linear

    /// One parameter for each different state.
    let tabular: FeatureSpec = FeatureSpec.Tabular

    /// The linear features beside a table, so that a rare state is shrunk toward what its columns predict.
    let pooled: FeatureSpec = FeatureSpec.Pooled

    /// Every product of up to this many of the linear features.
    let polynomial (degree: int) : FeatureSpec = FeatureSpec.Polynomial degree

    /// The linear features, and a piecewise linear curve in each number column.
    let spline (knots: int) : FeatureSpec = FeatureSpec.Spline knots

    /// A grid of Gaussians over the numbers' range.
    let rbf (perAxis: int) : FeatureSpec = FeatureSpec.Rbf perAxis

    /// Products of hinges, steps and text indicators, selected to predict the log's returns.
    let terms: FeatureSpec = FeatureSpec.Terms()

    /// Terms that are selected once more, on returns that follow about this many steps and then take the model's own value.
    let termsLookingAhead (steps: int) : FeatureSpec = FeatureSpec.Terms steps

    /// The Fourier basis over the numbers' range.
    let fourier (order: int) : FeatureSpec = FeatureSpec.Fourier order

    /// Tile coding over the numbers' range.
    let tiles (tilings: int) (perAxis: int) : FeatureSpec = FeatureSpec.Tiles(tilings, perAxis)

    /// The columns' values, hashed into this many parameters.
    let hashed (size: int) : FeatureSpec = FeatureSpec.Hashed size

    /// A network with hidden layers of these widths over the linear features.
    let perceptron (hidden: seq<int>) : FeatureSpec = FeatureSpec.Perceptron(toList hidden)

    /// The recipe with a name such as "poly:3" or "tiles:4x8".
    let tryParse (text: string) : Result<FeatureSpec, KtdError> = KtdError.catch FeatureSpec.Parse text
