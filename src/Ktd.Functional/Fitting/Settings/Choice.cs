using System.Globalization;

namespace Ktd.Functional;

/// <summary>One setting of a fit, and why it has its value.</summary>
/// <param name="Setting">Its flag on the command line, without the dashes.</param>
/// <param name="Value">Its value, exactly as that flag takes it.</param>
/// <param name="Reason">Why, as a phrase.</param>
public readonly record struct Choice(string Setting, string Value, string Reason);

/// <summary>Settings with none left open, and the reason for each that was picked from the data.</summary>
internal sealed record Resolved(FitOptions Options, IReadOnlyDictionary<string, string> Reasons, IReadOnlyList<FitWarning> Warnings)
{
    /// <summary>Every setting that applies, by its flag.</summary>
    public static IEnumerable<(string Setting, string Value)> Flags(FitOptions options) =>
        new (string Setting, object? Value)[]
        {
            ("gamma", options.Discount), ("algorithm", options.Algorithm == Algorithm.Auto ? null : options.Algorithm.Name()),
            ("features", options.Features == FeatureSpec.Auto ? null : options.Features), ("min-count", options.MinCount),
            ("prior-mean", options.PriorMean), ("prior-variance", options.PriorVariance), ("noise", options.NoiseVariance), ("lambda", options.Lambda),
            ("eta", options.Eta), ("process-noise", options.ProcessNoise), ("learning-rate", options.LearningRate),
            ("seed", options.Seed == 0 ? null : options.Seed),
        }
        .Where(flag => flag.Value is not null).Select(flag => (flag.Setting, Convert.ToString(flag.Value, CultureInfo.InvariantCulture)!));

    /// <summary>A number with few digits, so that it reads well as a flag.</summary>
    public static double Round(double value, int digits = 3) =>
        double.Parse(value.ToString($"E{Math.Clamp(digits, 1, 17) - 1}", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    /// <summary>Leaves out the defaults that switch something off.</summary>
    public Choice[] Choices(FitOptions asked)
    {
        var given = Flags(asked).Select(flag => flag.Setting).ToHashSet();
        return [.. Flags(Options)
            .Where(flag => given.Contains(flag.Setting) || Reasons.ContainsKey(flag.Setting)
                || flag is not (("prior-mean" or "eta" or "process-noise", "0") or ("min-count", "1")))
            .Select(flag => new Choice(
                flag.Setting, flag.Value, given.Contains(flag.Setting) ? "given" : Reasons.GetValueOrDefault(flag.Setting, "the default")))];
    }
}
