using System.CommandLine;

namespace Ktd.Functional.Cli;

/// <summary>The flags that say how a file is written.</summary>
internal sealed class FormatFlags
{
    private readonly Option<bool> skipBadRows =
        new("--skip-bad-rows") { Description = "Count the rows that cannot be read, and go on without them." };

    private readonly Option<string> delimiter =
        new("--delimiter") { HelpName = "character", Description = "What separates cells: one character, tab or space." };

    private readonly Option<string> encoding =
        new("--encoding") { HelpName = "name", Description = "The text's encoding, such as windows-1251 or shift_jis." };

    private readonly Option<string> decimalMark = new("--decimal") { Description = "The decimal mark." };
    private readonly Option<string> sheet = new("--sheet") { HelpName = "name", Description = "A workbook's sheet, by name or position." };
    private readonly Option<bool> header = new("--header") { Description = "The table's first row names the columns." };
    private readonly Option<bool> noHeader = new("--no-header") { Description = "The table's first row is data." };
    private readonly Option<int?> skipLines = NumberFlag.Whole<int>("--skip-lines", "How many lines stand above the table.");

    public FormatFlags() => decimalMark.AcceptOnlyFromAmong("point", "comma");

    public Option[] All => [skipBadRows, delimiter, decimalMark, encoding, sheet, header, noHeader, skipLines];

    public LogFormat Of(ParseResult parsed) => new()
    {
        SkipBadRows = parsed.GetValue(skipBadRows),
        Sheet = parsed.GetValue(sheet),
        DecimalMark = parsed.GetValue(decimalMark) switch { "point" => '.', "comma" => ',', _ => null },
        Delimiter = parsed.GetValue(delimiter) switch
        {
            null => null,
            "tab" or @"\t" or "\t" => '\t',
            "space" => ' ',
            "comma" => ',',
            "semicolon" => ';',
            [>= ' ' and <= '~' and not ('"' or '#') and var one] => one,
            var other => throw new UsageException(
                $"--delimiter takes tab, space or one ASCII character (not \" or #), but is {SafeText.Quote(other)}."),
        },
        Encoding = parsed.GetValue(encoding) is { } name
            ? TextSource.Named(name) ?? throw new UsageException(
                $"There is no encoding {SafeText.Quote(name)}. Some are utf-8, utf-16, windows-1252, gbk and shift_jis.")
            : null,
        HasHeader = (parsed.GetValue(header), parsed.GetValue(noHeader)) switch
        {
            (true, true) => throw new UsageException("Give --header or --no-header, not both."),
            (false, false) => null,
            var (has, _) => has,
        },
        SkipLines = NotNegative(parsed.GetValue(skipLines)),
    };

    private static int? NotNegative(int? lines) => lines < 0 ? throw new UsageException("--skip-lines cannot be negative.") : lines;
}
