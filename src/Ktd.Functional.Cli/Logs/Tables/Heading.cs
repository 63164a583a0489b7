namespace Ktd.Functional.Cli;

/// <summary>The names of columns.</summary>
internal static class Heading
{
    private const string Prefix = "column";

    /// <summary>A name without its letter case and word breaks, so that NextState, next_state and "Next state" are one.</summary>
    public static string Key(string name) =>
        string.Concat(name.Where(letter => letter is not ('_' or '-' or '.') && !char.IsWhiteSpace(letter))).ToLowerInvariant();

    /// <summary>The name of a column that has no heading.</summary>
    public static string Positional(int column) => $"{Prefix}{column + 1}";

    public static bool IsPositional(string name) =>
        name.StartsWith(Prefix, StringComparison.Ordinal) && Cell.IsDigits(name.AsSpan(Prefix.Length));
}
