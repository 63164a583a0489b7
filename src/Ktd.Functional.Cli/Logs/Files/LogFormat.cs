using System.Text;

namespace Ktd.Functional.Cli;

/// <summary>How to read a date that is all digits, such as 01/02/03.</summary>
internal enum DateOrder
{
    DayFirst,
    MonthFirst,
    YearFirst,

    /// <summary>The cells are numbers, even those that look like 20250131.</summary>
    Number,
}

/// <summary>What the user said about how a file is written. Whatever is null is found from the file.</summary>
internal sealed record LogFormat
{
    /// <summary>A space stands for any run of spaces and tabs.</summary>
    public char? Delimiter { get; init; }

    public char? DecimalMark { get; init; }

    public Encoding? Encoding { get; init; }

    public bool? HasHeader { get; init; }

    public int? SkipLines { get; init; }

    public DateOrder? Dates { get; init; }

    /// <summary>A workbook's sheet, by name or by position from 1.</summary>
    public string? Sheet { get; init; }

    public bool SkipBadRows { get; init; }
}
