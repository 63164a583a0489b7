namespace Ktd.Functional.Environments;

/// <summary>Checks at the boundary, with the core's kinds of error.</summary>
internal static class Check
{
    public static KtdException Setting(FormattableString message) => new(ErrorKind.InvalidSetting, FormattableString.Invariant(message));

    public static KtdException Input(FormattableString message) => new(ErrorKind.InvalidInput, FormattableString.Invariant(message));

    public static void AtLeast(int? value, int least, string name)
    {
        if (value < least)
        {
            throw Setting($"The {name} must be at least {least}, but is {value}.");
        }
    }

    public static void Limits(int? episodes, int? maxSteps)
    {
        AtLeast(episodes, 0, "number of episodes");
        AtLeast(maxSteps, 1, "limit on an episode's steps");
    }

    public static double Fraction(double value, string name) =>
        value is >= 0 and <= 1 ? value : throw Setting($"The {name} must lie in [0, 1], but is {value}.");

    public static (double, double) Pair(double[] state) =>
        state is [var first, var second] && double.IsFinite(first) && double.IsFinite(second)
            ? (first, second)
            : throw Input($"The state must be two finite numbers.");

    public static int Push(int action) =>
        action is >= -1 and <= 1 ? action : throw Input($"The action must be -1, 0 or 1, but is {action}.");
}
