namespace Ktd.Functional;

/// <summary>What kind of input a <see cref="KtdException"/> blames.</summary>
public enum ErrorKind
{
    /// <summary>An option, prior or model definition is out of range.</summary>
    InvalidSetting,

    /// <summary>A transition or observation cannot be used, such as one with an unknown action.</summary>
    InvalidInput,

    /// <summary>A reward, feature or model output is NaN, infinite or too large to compute with.</summary>
    NonFinite,

    /// <summary>Two sizes that must agree do not.</summary>
    WrongDimension,

    /// <summary>A snapshot is cut, altered, of another kind or from a later version.</summary>
    InvalidSnapshot,

    /// <summary>A bootstrapping learner's parameters grew without bound.</summary>
    Diverged,

    /// <summary>A summary's sums have lost too many digits to rounding. The learner's own fold does not.</summary>
    IllConditioned,
}

/// <summary>A failure that a caller should expect: bad settings, bad data or a bad snapshot.</summary>
public class KtdException : Exception
{
    /// <summary>Creates a failure. A reducer of your own throws one to reject an input.</summary>
    public KtdException(ErrorKind kind, string message, Exception? innerException = null)
        : base(message, innerException) => Kind = kind;

    /// <summary>What kind of input is to blame.</summary>
    public ErrorKind Kind { get; }

    /// <summary>Why a fit or a merge was refused, where a shell has advice to add.</summary>
    internal Refusal? Refusal { get; init; }

    /// <summary>Whether it only carries another kind of exception out of a fold. That one is a bug, and no bad input.</summary>
    internal bool CarriesBug { get; private protected init; }
}
