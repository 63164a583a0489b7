using System.Globalization;

namespace Ktd.Functional;

/// <summary>The checked columns of a state.</summary>
internal sealed record Schema
{
    public const int MaxColumns = 5000;

    /// <summary>Keeps the sums of squares of a whole log finite.</summary>
    private const double MaxMagnitude = 1e30;

    public Schema(IEnumerable<Column> columns)
    {
        Columns = columns.Take(MaxColumns + 1).ToArray();
        if (Columns.Count is 0 or > MaxColumns)
        {
            throw Fail.Setting($"A state must have from 1 to {MaxColumns} columns.");
        }

        if (Array.FindIndex(Columns.All, column => column.Name is null || !Enum.IsDefined(column.Kind)) is >= 0 and var bad)
        {
            throw Fail.Setting($"State column {bad} needs a name, and a kind that is Number or Text.");
        }

        (NumberNames, TextNames) = (NamesOf(ColumnKind.Number), NamesOf(ColumnKind.Text));
    }

    public Items<Column> Columns { get; }

    public Items<string> NumberNames { get; }

    public Items<string> TextNames { get; }

    public static void CheckReward(double reward)
    {
        if (!(Math.Abs(reward) <= MaxMagnitude))
        {
            throw Fail.NonFinite($"The reward is {reward}; it must be finite (up to 1e30).");
        }
    }

    /// <summary>Numbers get one spelling, so that "1" and "1.0" are the same action.</summary>
    public static string ActionName(string? action) =>
        AsNumber(action ?? throw Fail.Input($"The action is missing.")) is { } number
            ? (number + 0.0).ToString(CultureInfo.InvariantCulture)
            : action;

    /// <summary>Ascending: numbers by value, and then the other names.</summary>
    public static string[] InOrder(IEnumerable<string> actions) =>
        [.. actions.OrderBy(action => AsNumber(action) ?? double.PositiveInfinity).ThenBy(action => action, StringComparer.Ordinal)];

    /// <param name="observation">A state.</param>
    /// <param name="role">What to call it in a message.</param>
    /// <param name="mayMiss">Whether a cell may be NaN or null, since it will be filled in.</param>
    public void Check(Observation observation, string role, bool mayMiss = false)
    {
        var (numbers, texts) = (observation.NumberCells, observation.TextCells);
        if (numbers.Length != NumberNames.Count || texts.Length != TextNames.Count)
        {
            FormattableString has = $"{numbers.Length} numbers and {texts.Length} texts";
            throw Fail.Dimension($"The {role} has {has}, but its columns call for {NumberNames.Count} and {TextNames.Count}.");
        }

        for (var i = 0; i < numbers.Length; i++)
        {
            if (!(Math.Abs(numbers[i]) <= MaxMagnitude) && !(mayMiss && double.IsNaN(numbers[i])))
            {
                throw Fail.NonFinite($"Column '{NumberNames[i]}' of the {role} is {numbers[i]}; it must be finite (up to 1e30).");
            }
        }

        for (var i = 0; i < texts.Length && !mayMiss; i++)
        {
            if (texts[i] is null)
            {
                throw Fail.Input($"Column '{TextNames[i]}' of the {role} is missing.");
            }
        }
    }

    public override string ToString() =>
        string.Join(", ", Columns.All.Take(12).Select(column => column.Kind == ColumnKind.Text ? $"{column.Name} (text)" : column.Name))
        + (Columns.Count > 12 ? ", …" : "");

    // Past 1e15 two different whole numbers can parse alike, so long identifiers stay text.
    private static double? AsNumber(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number) && Math.Abs(number) < 1e15 ? number : null;

    private string[] NamesOf(ColumnKind kind) => [.. Columns.All.Where(column => column.Kind == kind).Select(column => column.Name)];
}
