namespace Ktd.Functional.Cli;

/// <summary>The names that a header is likely to hold, which tell it from a title or a row of data.</summary>
/// <param name="expected">The columns that the user or a model asks for.</param>
/// <param name="isConventional">Whether a name gives its column a role without a flag.</param>
internal sealed class HeaderHints(IReadOnlyCollection<string> expected, Func<string, bool> isConventional)
{
    private const int EnoughNames = 2;
    private readonly HashSet<string> expectedKeys = [.. expected.Where(name => !Number.IsNumber(name)).Select(Heading.Key)];

    /// <summary>Whether the columns that are asked for are those of a file that had no header.</summary>
    public bool ArePositional { get; } = expected.Count > 0 && expected.All(Heading.IsPositional);

    public bool Expects(string name) => expectedKeys.Contains(Heading.Key(name));

    /// <summary>How well a row would serve as the header. A greater pair is better, and (0, 0) has no known name.</summary>
    public (int Expected, int Conventional) Score(string[] cells) =>
        (Math.Min(EnoughNames, cells.Count(Expects)), Math.Min(EnoughNames, cells.Count(isConventional)));
}
