namespace Ktd.Functional.Cli;

/// <summary>What a log may hold. docs/limits.md states the same numbers.</summary>
internal static class Limits
{
    public const int LineLength = 4_000_000;
    public const int Columns = 20_000;
    public const int StateValues = 5_000;
    public const int Nesting = 16;
    public const double Magnitude = 1e30;

    /// <summary>How many rows decide the kind of each column and the decimal mark.</summary>
    public const int SampleRows = 1_000;

    public static void CheckColumns(string file, int count)
    {
        if (count > Columns)
        {
            throw new DataException(
                $"{file} has more than {Columns:N0} columns, the most that fit. Keep only the columns that have a role.");
        }
    }
}
