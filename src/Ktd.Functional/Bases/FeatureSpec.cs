using System.Text.Json.Serialization;

namespace Ktd.Functional;

/// <summary>A recipe for features, whose scaling, ranges and names come from the log. Compared by value.</summary>
[JsonConverter(typeof(FeatureSpecJsonConverter))]
public sealed record FeatureSpec
{
    internal FeatureSpec(BasisFamily family, int[] sizes) => (Kind, Sizes) = (family, sizes);

    /// <summary>
    /// Picked on held-out data by <see cref="Algorithm.Auto"/>. For a named algorithm, <see cref="Tabular"/> if every column is text
    /// and <see cref="Linear"/> otherwise.
    /// </summary>
    public static FeatureSpec Auto { get; } = Of<AutoFamily>();

    /// <summary>The columns as they are, in order, with nothing added. They must be numbers.</summary>
    public static FeatureSpec Raw { get; } = Of<RawFamily>();

    /// <summary>One value for every state.</summary>
    public static FeatureSpec Constant { get; } = Of<ConstantFamily>();

    /// <summary>A constant, the standardised numbers, and one indicator for each value of each text column.</summary>
    public static FeatureSpec Linear { get; } = Of<LinearFamily>();

    /// <summary>One parameter for each different state.</summary>
    public static FeatureSpec Tabular { get; } = Of<TableFamily>();

    /// <summary><see cref="Linear"/> beside <see cref="Tabular"/>, which shrinks a rare state toward what its columns predict.</summary>
    public static FeatureSpec Pooled { get; } = Of<PooledFamily>();

    internal BasisFamily Kind { get; }

    internal Items<int> Sizes { get; }

    /// <inheritdoc cref="BasisFamily.IsNetwork"/>
    internal bool IsNetwork => Kind.IsNetwork;

    /// <inheritdoc cref="BasisFamily.IsTable"/>
    internal bool IsTable => Kind.IsTable;

    /// <inheritdoc cref="BasisFamily.IsScaled"/>
    internal bool IsScaled => Kind.IsScaled;

    /// <inheritdoc cref="BasisFamily.ScalesFromHead"/>
    internal bool ScalesFromHead => Kind.ScalesFromHead;

    /// <inheritdoc cref="BasisFamily.NeedsStateCounts"/>
    internal bool NeedsStateCounts => Kind.NeedsStateCounts;

    /// <summary>Every product of up to <paramref name="degree"/> of the <see cref="Linear"/> features, so that columns interact.</summary>
    public static FeatureSpec Polynomial(int degree) => Of<PolynomialFamily>(degree);

    /// <summary><see cref="Linear"/>, and a piecewise linear curve in each number column, with knots at its quantiles.</summary>
    public static FeatureSpec Spline(int knots) => Of<SplineFamily>(knots);

    /// <summary>A constant, a grid of Gaussians over the numbers' range, and the indicators of the text columns.</summary>
    public static FeatureSpec Rbf(int perAxis) => Of<RbfFamily>(perAxis);

    /// <summary>
    /// Products of hinges, steps and text indicators, with their knots, selected to predict the log's returns. They suit wide tables
    /// in which a few columns interact.
    /// </summary>
    public static FeatureSpec Terms() => Of<TermFamily>();

    /// <summary>
    /// <see cref="Terms()"/>, selected once more on returns that follow about <paramref name="lookahead"/> steps and then take the
    /// model's own value. Those are less noisy, but unbiased only if a state tells all that matters of the past.
    /// </summary>
    public static FeatureSpec Terms(int lookahead) => Of<TermFamily>(lookahead);

    /// <summary>The Fourier basis over the numbers' range, and the indicators of the text columns.</summary>
    public static FeatureSpec Fourier(int order) => Of<FourierFamily>(order);

    /// <summary>Tile coding over the numbers' range, and the indicators of the text columns.</summary>
    public static FeatureSpec Tiles(int tilings, int perAxis) => Of<TileFamily>(tilings, perAxis);

    /// <summary>
    /// Each text value and whole number hashed to two of <paramref name="size"/> parameters, and a slope for each number column.
    /// No list of values is kept. Allow four parameters for each different value, or more.
    /// </summary>
    public static FeatureSpec Hashed(int size) => Of<HashedFamily>(size);

    /// <summary>A network over the <see cref="Linear"/> features, whose output is scaled to the size of the returns.</summary>
    public static FeatureSpec Perceptron(params IReadOnlyList<int> hidden) => Of<PerceptronFamily>([.. hidden]);

    /// <summary>The recipe that <see cref="ToString"/> names, such as <c>poly:3</c>, <c>tiles:4x8</c> or <c>mlp:16,8</c>.</summary>
    /// <exception cref="KtdException">The text names none.</exception>
    public static FeatureSpec Parse(string text)
    {
        var parts = text.Trim().ToLowerInvariant().Split(':', 2);
        var family = BasisFamily.All.FirstOrDefault(family => family.Name == parts[0]);
        return family?.Parse(parts.ElementAtOrDefault(1)) ?? throw Fail.Setting($"There are no features '{text}'. Use {Usages()}.");
    }

    /// <summary>Its name on the command line.</summary>
    public override string ToString() => Sizes.Count == 0 ? Kind.Name : $"{Kind.Name}:{string.Join(Kind.Separator, Sizes.All)}";

    /// <summary>How each family is written, as a list in words.</summary>
    internal static string Usages()
    {
        string[] usages = [.. BasisFamily.All.Select(family => family.Usage)];
        return $"{string.Join(", ", usages[..^1])} or {usages[^1]}";
    }

    /// <summary>The same family with another last size.</summary>
    internal FeatureSpec Resized(int size) => new(Kind, [.. Sizes.All[..^1], size]);

    /// <inheritdoc cref="BasisFamily.MinCountFor"/>
    internal int MinCountFor(LogCounts counts, int most) => Kind.MinCountFor(counts, most);

    private static FeatureSpec Of<TFamily>(params int[] sizes)
        where TFamily : BasisFamily => BasisFamily.Of<TFamily>().With(sizes);
}
