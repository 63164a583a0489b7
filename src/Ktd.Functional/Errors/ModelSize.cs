namespace Ktd.Functional;

/// <summary>The limit on a model itself. A learner that holds a matrix has the lower <see cref="Require.MaxParameters"/>.</summary>
internal static class ModelSize
{
    /// <summary>One vector of parameters then takes 128 MB.</summary>
    public const int Max = 1 << 24;

    /// <summary>Takes a double so that callers can multiply sizes without overflow.</summary>
    public static int Checked(double count, string owner) =>
        count is >= 1 and <= Max ? (int)count : throw Fail.Setting($"The {owner} would have {count:G15} parameters; from 1 to {Max} fit.");
}
