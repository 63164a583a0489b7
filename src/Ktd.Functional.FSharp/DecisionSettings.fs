namespace Ktd.Functional.FSharp

open Ktd.Functional

/// The settings of `Decide`.
type DecisionSettings =
    {
        /// γ in [0, 1]. At 0 only an episode's first reward counts.
        Discount: float
        /// How a state becomes features.
        Features: FeatureSpec
        /// Decides which episodes are held out.
        Seed: int64
        /// The probability of each logged action, for a doubly robust check.
        Propensities: seq<float> option
    }

/// Makes the settings of `Decide`.
[<RequireQualifiedAccess>]
module DecisionSettings =
    /// This discount, with all else picked from the data.
    let create (discount: float) : DecisionSettings =
        {
            Discount = discount
            Features = FeatureSpec.Auto
            Seed = 0L
            Propensities = None
        }

    /// The core's form of the settings.
    let toOptions (settings: DecisionSettings) : DecisionOptions =
        DecisionOptions(
            Discount = settings.Discount,
            Features = settings.Features,
            Seed = settings.Seed,
            Propensities = Option.toObj settings.Propensities
        )
