using System.Collections.Immutable;
using System.Globalization;
using System.Text.Json.Serialization;

namespace Ktd.Functional;

/// <summary>How much of an episode's past a fit adds to each state. Compared by value.</summary>
[JsonConverter(typeof(MemorySpecJsonConverter))]
public sealed record MemorySpec
{
    internal const int MostHalfLives = 8;

    private const double Shortest = 0.1;
    private const double Longest = 1e9;

    private readonly Items<double> halfLives;
    private readonly bool isAuto;

    private MemorySpec(double[] halfLives, bool isAuto)
    {
        this.halfLives = halfLives;
        this.isAuto = isAuto;
    }

    /// <summary>Each state is used as it is.</summary>
    public static MemorySpec None { get; } = new([], isAuto: false);

    /// <summary>The half-lives that predict held-out episodes best, or none if the past does not help.</summary>
    public static MemorySpec Auto { get; } = new([], isAuto: true);

    /// <summary>In ascending order. <see cref="None"/> and <see cref="Auto"/> have none.</summary>
    public ImmutableArray<double> HalfLives => [.. halfLives.All];

    /// <summary>Running means with these half-lives, which count rows or periods.</summary>
    public static MemorySpec Of(params IReadOnlyList<double> halfLives)
    {
        double[] ordered = [.. halfLives.Distinct().Order()];
        if (ordered.Length is 0 or > MostHalfLives)
        {
            throw Fail.Setting($"A memory takes from 1 to {MostHalfLives} half-lives, but has {ordered.Length}.");
        }

        return Array.FindIndex(ordered, halfLife => halfLife is not (>= Shortest and <= Longest)) is >= 0 and var bad
            ? throw Fail.Setting($"A half-life must be from {Shortest} to {Longest:N0} steps, but is {ordered[bad]}.")
            : new(ordered, isAuto: false);
    }

    /// <summary>Reads what <see cref="ToString"/> writes.</summary>
    public static MemorySpec Parse(string text)
    {
        double HalfLife(string part) => double.TryParse(part, NumberStyles.Float, CultureInfo.InvariantCulture, out var number)
            ? number
            : throw Fail.Setting($"A memory is none, auto, or half-lives such as 4,32, but is '{text}'.");

        return text.Trim().ToUpperInvariant() switch
        {
            "NONE" => None,
            "AUTO" => Auto,
            _ => Of(Array.ConvertAll(text.Split(','), HalfLife)),
        };
    }

    /// <summary>As the command line takes it: none, auto, or half-lives such as 4,32.</summary>
    public override string ToString()
    {
        if (halfLives.Count == 0)
        {
            return isAuto ? "auto" : "none";
        }

        return string.Join(',', halfLives.All.Select(halfLife => halfLife.ToString(CultureInfo.InvariantCulture)));
    }
}
