using System.Globalization;

namespace Ktd.Functional.Cli;

/// <summary>What one experiment found.</summary>
/// <param name="Stem">The name of its files, without an extension.</param>
/// <param name="Figure">Its picture, which also holds its data.</param>
/// <param name="Trials">How many trials it ran.</param>
/// <param name="Method">Its settings, and what the picture shows.</param>
/// <param name="Claims">What it was to show.</param>
internal sealed record Findings(string Stem, Figure Figure, int Trials, string Method, IReadOnlyList<Claim> Claims);

internal enum Claimant
{
    Paper,
    Library,
}

/// <summary>A statement, and the range in which a measurement bears it out. The verdict follows from the two alone.</summary>
internal sealed record Claim(Claimant By, string Statement, string Measure, Statistic Measured)
{
    public double AtLeast { get; init; } = double.NegativeInfinity;

    public double AtMost { get; init; } = double.PositiveInfinity;

    public bool Holds => Measured.Value >= AtLeast && Measured.Value <= AtMost;

    /// <summary>Whether the measurement's band reaches across a limit, so that another seed may well give the other verdict.</summary>
    public bool IsClose => new[] { AtLeast, AtMost }.Any(limit => Measured.Low < limit && limit < Measured.High);

    public string Verdict => (Holds ? "holds" : "does not hold") + (IsClose ? " (close)" : "");

    public string Needs => (double.IsFinite(AtLeast), double.IsFinite(AtMost)) switch
    {
        (true, true) => $"{Format(AtLeast)} to {Format(AtMost)}",
        (true, false) => $"≥ {Format(AtLeast)}",
        _ => $"≤ {Format(AtMost)}",
    };

    public string Measurement => Format(Measured.Value) + Band;

    private string Band => Measured.Low < Measured.High ? $" ({Format(Measured.Low)} to {Format(Measured.High)})" : "";

    private static string Format(double value) => value.ToString(Math.Abs(value) >= 100 ? "N0" : "G3", CultureInfo.InvariantCulture);
}
