using System.Numerics.Tensors;

namespace Ktd.Functional;

/// <summary>Checks at the boundary. Each returns its argument, and its error names the value.</summary>
internal static class Require
{
    /// <summary>The most parameters of any model: one covariance triangle then takes 1.6 GB.</summary>
    public const int MaxParameters = 20_000;

    /// <summary>Bounds variances and features so that no product inside a step can overflow.</summary>
    public const double MaxMagnitude = 1e75;

    public static double Variance(double value, string name, ErrorKind kind = ErrorKind.InvalidSetting) =>
        value is >= 1 / MaxMagnitude and <= MaxMagnitude ? value : throw NotVariance(value, name, kind);

    public static double Positive(double value, string name) =>
        value > 0 && double.IsFinite(value) ? value : throw Fail.Setting($"The {name} must be positive and finite, but is {value}.");

    public static double NonNegative(double value, string name) =>
        value is >= 0 and <= MaxMagnitude
            ? value
            : throw Fail.Setting($"The {name} must be zero or positive (up to 1e75), but is {value}.");

    public static double Fraction(double value, string name) =>
        value is >= 0 and <= 1 ? value : throw NotFraction(value, name);

    public static int AtLeast(int value, int least, string name) =>
        value >= least ? value : throw Fail.Setting($"The {name} must be at least {least}, but is {value}.");

    /// <summary>Takes a double so that callers can multiply sizes without overflow.</summary>
    public static int ParameterCount(double count, string owner) =>
        count is >= 1 and <= MaxParameters
            ? (int)count
            : throw Fail.Setting($"The {owner} would have {count:G15} parameters; from 1 to {MaxParameters} fit.");

    public static double Finite(double value, string name) =>
        double.IsFinite(value) ? value : throw NotFinite(value, name);

    public static void Finite(ReadOnlySpan<double> values, string name)
    {
        for (var i = 0; i < values.Length; i++)
        {
            if (!double.IsFinite(values[i]))
            {
                throw Fail.NonFinite($"Entry {i} of the {name} is {values[i]}; it must be finite.");
            }
        }
    }

    /// <summary>Passes in one vector loop, since a NaN or an infinity spoils the sum of squares.</summary>
    public static void Features(ReadOnlySpan<double> values)
    {
        if (!(TensorPrimitives.SumOfSquares(values) <= MaxMagnitude * MaxMagnitude))
        {
            Finite(values, "feature vector");
            throw Fail.NonFinite($"The feature vector is too large to compute with; its length must be under 1e75.");
        }
    }

    public static void Observation(double[]? observation, int dimension)
    {
        Length(observation?.Length ?? 0, dimension, "observation");
        Finite(observation, "observation");
    }

    public static void Length(int actual, int expected, string name)
    {
        if (actual != expected)
        {
            throw WrongLength(actual, expected, name);
        }
    }

    // Out of line, so that the checks themselves inline into a step.
    private static KtdException NotFinite(double value, string name) => Fail.NonFinite($"The {name} is {value}; it must be finite.");

    private static KtdException NotFraction(double value, string name) => Fail.Setting($"The {name} must lie in [0, 1], but is {value}.");

    private static KtdException NotVariance(double value, string name, ErrorKind kind) =>
        new(kind, FormattableString.Invariant($"The {name} must be positive (from 1e-75 to 1e75), but is {value}."));

    private static KtdException WrongLength(int actual, int expected, string name) =>
        Fail.Dimension($"The {name} has dimension {actual}, but {expected} is expected.");
}
