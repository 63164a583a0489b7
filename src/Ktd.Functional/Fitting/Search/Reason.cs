namespace Ktd.Functional;

/// <summary>Why the automatic fit gave a setting its value.</summary>
internal enum Reason
{
    // Any setting.
    TooLittleData,
    LeastError,

    // The algorithm.
    FitsWholeReturns,
    UnbiasedAtAnyLambda,
    ForgetsWithoutBias,
    ForgetsDespiteCuts,
    TakesAnyModel,
    BiasedAtGivenLambda,

    // The features.
    BestSet,
    SmallestAsGoodAsBest,
    NothingBeatsConstant,
    NothingCommonEnough,
    NothingSmallEnough,
    BestWithForgetting,

    // The other settings.
    KeepsModelSmall,
    MeanReturn,
    UnbiasedOnlyAtOne,
    ValuesDrift,
    BestRidge,
    ConstantNeedsNoRidge,
    SoonForgotten,
    BestOnLastFifth,
    UntestedReturnVariance,
    ReturnVariance,
    ResidualVariance,
    AboveRounding,
    SetsRidge,
    OwnVariances,
}

/// <summary>What the search saw on held-out data.</summary>
/// <param name="Trials">The trials without forgetting.</param>
/// <param name="IsSeries">Whether the future was held out, and not episodes.</param>
/// <param name="SampleLength">How many transitions it used, if not all.</param>
/// <param name="Tracking">What did best if the values drift, with its memory in transitions of the log.</param>
internal sealed record Findings(FeatureTrials Trials, bool IsSeries, int? SampleLength, Tracking? Tracking);

/// <summary>A named algorithm with its settings, and why each that was picked has its value.</summary>
/// <param name="Options">The settings.</param>
/// <param name="Reasons">The reason for each that was picked from the data.</param>
/// <param name="Findings">Null if nothing was held out.</param>
internal sealed record Selection(FitOptions Options, IReadOnlyDictionary<Setting, Reason> Reasons, Findings? Findings)
{
    /// <summary>Options that already name their algorithm.</summary>
    public static Selection Given(FitOptions options) => new(options, new Dictionary<Setting, Reason>(), null);
}
