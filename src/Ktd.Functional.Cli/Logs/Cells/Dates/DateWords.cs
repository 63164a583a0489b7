using Lookup = System.Collections.Generic.Dictionary<string, int>.AlternateLookup<System.ReadOnlySpan<char>>;

namespace Ktd.Functional.Cli;

/// <summary>The words in dates. They are listed here so that a file reads alike on every machine, whatever locales it has.</summary>
internal static class DateWords
{
    // English, German, French, Spanish, Italian, Portuguese and Dutch.
    private static readonly Lookup Months = Numbered(
        "jan january januar jän janv janvier ene enero gen gennaio janeiro januari",
        "feb february februar févr février febrero febbraio fev fevereiro februari",
        "mar march mär mrz märz mars marzo março mrt maart",
        "apr april avr avril abr abril aprile",
        "may mai mayo mag maggio maio mei",
        "jun june juni juin junio giu giugno junho",
        "jul july juli juil juillet julio lug luglio julho",
        "aug august août ago agosto augustus",
        "sep sept september septembre septiembre set settembre setembro",
        "oct october okt oktober octobre octubre ott ottobre out outubro",
        "nov november novembre noviembre novembro",
        "dec december dez dezember déc décembre dic diciembre dicembre dezembro");

    private static readonly Lookup Fillers = Numbered(
        "mon monday tue tues tuesday wed wednesday thu thur thurs thursday fri friday sat saturday sun sunday",
        "st nd rd th of at de er 年 月 日 년 월 일");

    private static readonly Lookup ZoneHours = new Dictionary<string, int>
    {
        ["Z"] = 0,
        ["UTC"] = 0,
        ["GMT"] = 0,
        ["BST"] = 1,
        ["CET"] = 1,
        ["CEST"] = 2,
        ["JST"] = 9,
        ["EDT"] = -4,
        ["EST"] = -5,
        ["CDT"] = -5,
        ["CST"] = -6,
        ["MDT"] = -6,
        ["MST"] = -7,
        ["PDT"] = -7,
        ["PST"] = -8,
    }.GetAlternateLookup<ReadOnlySpan<char>>();

    /// <summary>From 1 for January.</summary>
    public static bool TryMonth(ReadOnlySpan<char> word, out int month) => Months.TryGetValue(word, out month);

    /// <summary>Whether the word adds nothing to a date, as in "Friday 31st of January".</summary>
    public static bool IsFiller(ReadOnlySpan<char> word) => Fillers.ContainsKey(word);

    public static bool TryZone(ReadOnlySpan<char> word, out int hoursAhead) => ZoneHours.TryGetValue(word, out hoursAhead);

    private static Lookup Numbered(params string[] lines) => lines
        .SelectMany((line, index) => line.Split(' ').Select(word => (word, index + 1)))
        .ToDictionary(StringComparer.OrdinalIgnoreCase)
        .GetAlternateLookup<ReadOnlySpan<char>>();
}
