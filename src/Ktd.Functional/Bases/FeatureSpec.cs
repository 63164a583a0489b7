using System.Globalization;

namespace Ktd.Functional;

internal enum FeatureFamily
{
    Auto,
    Raw,
    Constant,
    Linear,
    Tabular,
    Poly,
    Spline,
    Rbf,
    Fourier,
    Tiles,
    Mlp,
}

/// <summary>A recipe for features, whose scaling, ranges and names come from the log. Compared by value.</summary>
public sealed record FeatureSpec
{
    private const int MaxDegree = 20;

    private FeatureSpec(FeatureFamily family, params int[] sizes) => (Family, Sizes) = (family, sizes);

    /// <summary>
    /// Picked on held-out data by <see cref="Algorithm.Auto"/>. For a named algorithm, <see cref="Tabular"/> if every column is text
    /// and <see cref="Linear"/> otherwise.
    /// </summary>
    public static FeatureSpec Auto { get; } = new(FeatureFamily.Auto);

    /// <summary>The columns as they are, in order, with nothing added. They must be numbers.</summary>
    public static FeatureSpec Raw { get; } = new(FeatureFamily.Raw);

    /// <summary>One value for every state.</summary>
    public static FeatureSpec Constant { get; } = new(FeatureFamily.Constant);

    /// <summary>A constant, the standardised numbers, and one indicator for each value of each text column.</summary>
    public static FeatureSpec Linear { get; } = new(FeatureFamily.Linear);

    /// <summary>One parameter for each different state.</summary>
    public static FeatureSpec Tabular { get; } = new(FeatureFamily.Tabular);

    internal FeatureFamily Family { get; }

    internal Items<int> Sizes { get; }

    /// <summary>Every product of up to <paramref name="degree"/> of the <see cref="Linear"/> features, so that columns interact.</summary>
    public static FeatureSpec Polynomial(int degree) =>
        degree is >= 1 and <= MaxDegree
            ? new(FeatureFamily.Poly, degree)
            : throw Fail.Setting($"The degree must be from 1 to {MaxDegree}, but is {degree}.");

    /// <summary><see cref="Linear"/>, and a piecewise linear curve in each number column, with knots at its quantiles.</summary>
    public static FeatureSpec Spline(int knots) => new(FeatureFamily.Spline, Require.AtLeast(knots, 2, "number of knots"));

    /// <summary>A constant, a grid of Gaussians over the numbers' range, and the indicators of the text columns.</summary>
    public static FeatureSpec Rbf(int perAxis) => new(FeatureFamily.Rbf, Require.AtLeast(perAxis, 2, "number of centres on each axis"));

    /// <summary>The Fourier basis over the numbers' range, and the indicators of the text columns.</summary>
    public static FeatureSpec Fourier(int order) => new(FeatureFamily.Fourier, Require.AtLeast(order, 1, "Fourier order"));

    /// <summary>Tile coding over the numbers' range, and the indicators of the text columns.</summary>
    public static FeatureSpec Tiles(int tilings, int perAxis) =>
        new(FeatureFamily.Tiles, Require.AtLeast(tilings, 1, "number of tilings"), Require.AtLeast(perAxis, 1, "number of tiles on each axis"));

    /// <summary>A network over the <see cref="Linear"/> features, whose output is scaled to the size of the returns.</summary>
    public static FeatureSpec Perceptron(params IReadOnlyList<int> hidden) =>
        hidden.Count is >= 1 and <= 8
            ? new(FeatureFamily.Mlp, [.. hidden.Select(units => Require.AtLeast(units, 1, "width of a hidden layer"))])
            : throw Fail.Setting($"A perceptron must have from 1 to 8 hidden layers, but has {hidden.Count}.");

    /// <summary>The recipe that <see cref="ToString"/> names, such as <c>poly:3</c>, <c>tiles:4x8</c> or <c>mlp:16,8</c>.</summary>
    /// <exception cref="KtdException">The text names none.</exception>
    public static FeatureSpec Parse(string text)
    {
        var parts = text.Trim().ToLowerInvariant().Split(':', 2);
        var sizes = parts.Skip(1).SelectMany(list => list.Split(parts[0] == "tiles" ? 'x' : ','))
            .Select(size => int.TryParse(size, NumberStyles.Integer, CultureInfo.InvariantCulture, out var number) ? number : throw Unknown(text));
        return (parts[0], sizes.ToArray()) switch
        {
            ("auto", []) => Auto,
            ("raw", []) => Raw,
            ("constant", []) => Constant,
            ("linear", []) => Linear,
            ("tabular", []) => Tabular,
            ("poly", [var degree]) => Polynomial(degree),
            ("spline", [var knots]) => Spline(knots),
            ("rbf", [var centres]) => Rbf(centres),
            ("fourier", [var order]) => Fourier(order),
            ("tiles", [var tilings, var tiles]) => Tiles(tilings, tiles),
            ("mlp", [_, ..] hidden) => Perceptron(hidden),
            _ => throw Unknown(text),
        };
    }

    /// <summary>Its name on the command line.</summary>
    public override string ToString() =>
        Family.ToString().ToLowerInvariant() + (Sizes.Count == 0 ? "" : ":" + string.Join(Family == FeatureFamily.Tiles ? 'x' : ',', Sizes.All));

    /// <summary>The same family with another last size.</summary>
    internal FeatureSpec Resized(int size) => new(Family, [.. Sizes.All[..^1], size]);

    private static KtdException Unknown(string text) =>
        Fail.Setting(
            $"There are no features '{text}'. Use auto, raw, constant, linear, tabular, poly:D, spline:N, rbf:N, fourier:N, tiles:TxN or mlp:H[,H].");
}
