using System.Globalization;
using System.Text.Json;

namespace Ktd.Functional;

/// <summary>The settings that a model lists, in order. Each is named as its flag is.</summary>
internal enum Setting
{
    Gamma,
    Algorithm,
    Features,
    MinCount,
    PriorMean,
    PriorVariance,
    Noise,
    Lambda,
    Eta,
    ProcessNoise,
    LearningRate,
    Seed,
}

/// <summary>Settings as the flags that repeat a fit.</summary>
internal static class Flags
{
    public static string Flag(this Setting setting) => JsonNamingPolicy.KebabCaseLower.ConvertName(setting.ToString());

    /// <summary>The value of every setting that is not left open, as its flag takes it.</summary>
    public static SortedDictionary<Setting, string> Of(FitOptions options)
    {
        var flags = new SortedDictionary<Setting, string>();
        void Add(Setting setting, object? value)
        {
            if (value is not null)
            {
                flags[setting] = Convert.ToString(value, CultureInfo.InvariantCulture)!;
            }
        }

        Add(Setting.Gamma, options.Discount);
        Add(Setting.Algorithm, options.Algorithm == Algorithm.Auto ? null : options.Algorithm.Name());
        Add(Setting.Features, options.Features == FeatureSpec.Auto ? null : options.Features);
        Add(Setting.MinCount, options.MinCount);
        Add(Setting.PriorMean, options.PriorMean);
        Add(Setting.PriorVariance, options.PriorVariance);
        Add(Setting.Noise, options.NoiseVariance);
        Add(Setting.Lambda, options.Lambda);
        Add(Setting.Eta, options.Eta);
        Add(Setting.ProcessNoise, options.ProcessNoise);
        Add(Setting.LearningRate, options.LearningRate);
        Add(Setting.Seed, options.Seed == 0 ? null : options.Seed);
        return flags;
    }

    /// <summary>A number with few digits, so that it reads well as a flag.</summary>
    public static double Round(double value, int digits = 3)
    {
        var text = value.ToString($"E{Math.Clamp(digits, 1, 17) - 1}", CultureInfo.InvariantCulture);
        return double.Parse(text, CultureInfo.InvariantCulture);
    }
}
