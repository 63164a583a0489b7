namespace Ktd.Functional;

/// <summary>What a <see cref="FitWarning"/> is about. The numbers are part of the snapshot format.</summary>
public enum WarningKind
{
    /// <summary>The model predicts returns no better than one number does.</summary>
    NoBetterThanConstant = 0,

    /// <summary>A number lies outside the range that its column had in the data.</summary>
    OutsideData = 1,

    /// <summary>A state or a text value was never seen, or too rarely to have a parameter.</summary>
    Unseen = 2,

    /// <summary>The learner is one that stochastic transitions bias.</summary>
    StochasticTransitions = 3,

    /// <summary>There is too little data to pick settings or to trust the intervals.</summary>
    LittleData = 4,

    /// <summary>Much of each return lies beyond the end of its record, so the model's own values stand in for it.</summary>
    HeavyTruncation = 5,

    /// <summary>The model values the best policy, but the returns come from the logged one.</summary>
    OffPolicy = 6,

    /// <summary>A setting or a transition had no effect.</summary>
    Ignored = 7,

    /// <summary>The intervals were made in a way that needs a word.</summary>
    Intervals = 8,

    /// <summary>Cells of a state were missing, and were filled in.</summary>
    Imputed = 9,

    /// <summary>A policy takes actions that the log hardly tried there, so its interval was widened.</summary>
    WeakSupport = 48,

    /// <summary>Two estimates of one value differ by more than chance, so something that one of them assumes is false.</summary>
    Disagreement = 49,

    /// <summary>An improved policy was not shown to beat the logged behaviour.</summary>
    NoGain = 50,

    /// <summary>States that may be codes were read as quantities.</summary>
    CodedStates = 51,

    /// <summary>An episode's past tells more than its state does, and the model or the log lacks it.</summary>
    NeedsMemory = 72,
}

/// <summary>Something that does not stop the work, but that bears on how far to trust it.</summary>
/// <param name="Kind">What it is about.</param>
/// <param name="Message">What happened, and what to do. It may quote the log's own text.</param>
public readonly record struct FitWarning(WarningKind Kind, string Message)
{
    /// <summary>Joins the sentences, whose numbers do not depend on the culture.</summary>
    internal static FitWarning Of(WarningKind kind, params FormattableString[] sentences) =>
        new(kind, string.Join(' ', sentences.Select(FormattableString.Invariant)));
}
