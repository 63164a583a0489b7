namespace Ktd.Functional.FSharp

open Ktd.Functional

/// The settings of LSTD: `{ LstdSettings.create 0.9 with PriorVariance = 100.0 }`.
type LstdSettings =
    {
        /// γ in [0, 1].
        Discount: float
        /// v in C₀ = v·I (eq. 20).
        PriorVariance: float
        /// σ², for a transition that has none of its own.
        NoiseVariance: float
    }

/// The settings of a gradient learner: `TdSettings.create 0.9 (LearningRate.constant 0.1)`.
type TdSettings =
    {
        /// γ in [0, 1].
        Discount: float
        /// The step size.
        LearningRate: LearningRate
        /// Where θ starts, in place of the model's initial parameters.
        InitialParameters: float list option
    }

/// The settings of a Kalman learner (§7.1): `{ KtdSettings.create 0.9 with NoiseVariance = 4.0 }`.
type KtdSettings =
    {
        /// γ in [0, 1], which defines the question: 1 sums the rewards to the end of the episode.
        Discount: float
        /// v in P₀ = v·I, around the model's initial parameters. About the square of the values that you expect.
        PriorVariance: float
        /// A prior with any mean and covariance, in place of `PriorVariance`.
        Prior: Belief option
        /// The variance of the observation noise for KTD, and of a return around its value for XKTD.
        NoiseVariance: float
        /// How the values drift.
        ProcessNoise: ProcessNoise
        /// The sigma points, which matter for nonlinear models and for KTD-Q.
        Transform: UnscentedTransform
    }

/// Makes and checks the settings of a Kalman learner.
[<RequireQualifiedAccess>]
module KtdSettings =
    /// The settings that the core's options hold, such as a learner's `Options`.
    let ofOptions (options: KtdOptions) : KtdSettings =
        {
            Discount = options.Discount
            PriorVariance = options.PriorVariance
            Prior = Option.ofObj options.Prior
            NoiseVariance = options.NoiseVariance
            ProcessNoise = options.ProcessNoise
            Transform = options.Transform
        }

    /// The core's options, which the laws take.
    let toOptions (settings: KtdSettings) : KtdOptions =
        KtdOptions(
            Discount = settings.Discount,
            PriorVariance = settings.PriorVariance,
            Prior = Option.toObj settings.Prior,
            NoiseVariance = settings.NoiseVariance,
            ProcessNoise = settings.ProcessNoise,
            Transform = settings.Transform
        )

    /// The defaults, with this discount γ.
    let create (discount: float) : KtdSettings = ofOptions (KtdOptions(Discount = discount))

    /// The settings, or everything that is wrong with them for a model with that many parameters.
    let validate (parameterCount: int) (settings: KtdSettings) : Result<KtdSettings, KtdError list> =
        let failures = (toOptions settings).Validate(parameterCount).FailToSeq()

        match [ for failure in failures -> KtdError.ofException (failure.ToException() :?> KtdException) ] with
        | [] -> Ok settings
        | errors -> Error errors

/// The step size of a gradient learner.
[<RequireQualifiedAccess>]
module LearningRate =
    /// The same rate for ever, which follows a drift and never settles.
    let constant (rate: float) : LearningRate = LearningRate.Constant rate

    /// αᵢ = initial·(delay + 1)/(delay + i) (§7.5).
    let decaying (initial: float) (delay: float) : LearningRate = LearningRate.Decaying(initial, delay)

    /// About how many transitions it takes to halve the rate, if it decays.
    let delay (rate: LearningRate) : float option = Option.ofNullable rate.Delay

/// Makes the settings of a gradient learner.
[<RequireQualifiedAccess>]
module TdSettings =
    /// The defaults, with this discount γ and rate.
    let create (discount: float) (rate: LearningRate) : TdSettings =
        { Discount = discount; LearningRate = rate; InitialParameters = None }

    /// The core's options.
    let toOptions (settings: TdSettings) : TdOptions =
        let initial = settings.InitialParameters |> Option.map toList |> Option.toObj
        TdOptions(Discount = settings.Discount, LearningRate = settings.LearningRate, InitialParameters = initial)

/// Makes the settings of LSTD.
[<RequireQualifiedAccess>]
module LstdSettings =
    /// The defaults, with this discount γ.
    let create (discount: float) : LstdSettings =
        let defaults = LstdOptions(Discount = discount)

        {
            Discount = discount
            PriorVariance = defaults.PriorVariance
            NoiseVariance = defaults.NoiseVariance
        }

    /// The core's options.
    let toOptions (settings: LstdSettings) : LstdOptions =
        LstdOptions(
            Discount = settings.Discount,
            PriorVariance = settings.PriorVariance,
            NoiseVariance = settings.NoiseVariance
        )
