using System.Globalization;

namespace Ktd.Functional.Cli;

/// <summary>Numbers for a person to read. Results for a program keep every digit.</summary>
internal static class Wording
{
    public static string Count(long count, string noun) =>
        string.Create(CultureInfo.InvariantCulture, $"{count:N0} {noun}{(count == 1 ? "" : "s")}");

    /// <summary>Four significant digits, with an exponent only where zeros would crowd them out.</summary>
    public static string Figure(double value) =>
        (value + 0.0).ToString(Math.Abs(value) is >= 1000 and < 1e15 ? "F0" : "G4", CultureInfo.InvariantCulture);

    /// <summary>A format that gives a column of numbers the same decimals: four digits of its largest.</summary>
    public static Func<double, string> Alike(IEnumerable<double> values)
    {
        var largest = values.Where(double.IsFinite).Select(Math.Abs).DefaultIfEmpty().Max();
        var decimals = largest == 0 ? 0 : Math.Max(0, 3 - (int)Math.Floor(Math.Log10(largest)));
        if (decimals > 9 || largest >= 1e15)
        {
            return Figure;
        }

        // Adding zero turns -0 into 0.
        return value => (Math.Round(value, decimals) + 0.0).ToString($"F{decimals}", CultureInfo.InvariantCulture);
    }
}
