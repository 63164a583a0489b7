using System.Buffers;

namespace Ktd.Functional.Cli;

/// <summary>A list of numbers in one cell, as JSON, NumPy, Python or PostgreSQL writes it. Nested lists are flattened.</summary>
internal static class ArrayCell
{
    private static readonly SearchValues<char> Between = SearchValues.Create("[](){},; \t\r\n");

    public static bool IsArray(ReadOnlySpan<char> text) =>
        text is ['[', .., ']'] or ['{', .., '}'] || (text is ['(', .., ')'] && text.Contains(','));

    /// <summary>Whether the cell is a list that was meant to hold numbers.</summary>
    public static bool IsNumeric(string text)
    {
        // Accounts write a loss as ($1,200.00) or (1,200.00). Python would put a space after a tuple's comma.
        if (!IsArray(text) || Money.IsMoney(text) || (text is ['(', .. var loss, '.', _, _, ')'] && Number.Under('.', loss) is not null))
        {
            return false;
        }

        var items = text.AsSpan().TrimStart("[({ ");
        var first = items[..items.IndexOfAny(Between)];
        return Number.IsMeant(first.ToString()) || Cell.Truth(first) is not null;
    }

    /// <summary>Fills as much of the destination as it can, and counts every item. Returns what is wrong, or null.</summary>
    public static string? Read(ReadOnlySpan<char> text, Span<double> destination, out int count)
    {
        count = 0;
        if (!IsArray(text))
        {
            return text.IsEmpty
                ? "the cell is empty, but a list of numbers is needed."
                : $"{SafeText.Quote(text)} is not a list of numbers.";
        }

        var (depth, awaitsItem) = (0, false);
        for (var rest = text; !rest.IsEmpty;)
        {
            var length = rest.IndexOfAny(Between);
            if (length == 0)
            {
                depth += rest[0] switch { '[' or '(' or '{' => 1, ']' or ')' or '}' => -1, _ => 0 };
                if (depth > Limits.Nesting)
                {
                    return $"the list is nested more than {Limits.Nesting} deep, the most that fits.";
                }

                if (depth < 0 || (rest[0] == ',' && awaitsItem))
                {
                    break;
                }

                awaitsItem |= rest[0] == ',';
                rest = rest[1..];
                if (rest.IsEmpty && depth == 0)
                {
                    return null;
                }

                continue;
            }

            var item = rest[..length];
            if (!Number.TryPlain(item, '.', out var value))
            {
                value = Cell.Truth(item) switch { true => 1, false => 0, null => double.NaN };
            }

            if (!(Math.Abs(value) <= Limits.Magnitude))
            {
                return $"item {count + 1} of the list, {SafeText.Quote(item)}, is not a finite number under 1e30.";
            }

            if (count < destination.Length)
            {
                destination[count] = value;
            }

            count++;
            awaitsItem = false;
            rest = rest[length..];
        }

        return $"{SafeText.Quote(text)} is not a well-formed list.";
    }
}
