namespace Ktd.Functional.Cli.Tests;

public sealed class WorkbookTests
{
    [Theory]
    [InlineData("sheetjs.xlsx")]
    [InlineData("sheetjs.xls")]
    public void The_sheet_that_holds_a_log_gives_the_clean_files_transitions(string name)
    {
        var bytes = File.ReadAllBytes(Tables.Fixture(name));
        Assert.Equal(FormatTests.Expected, Reading.Plain.Of(bytes));
        Assert.Equal(FormatTests.Expected, Reading.Plain.Of(Reading.Gzip(bytes)));
        Assert.Equal(FormatTests.Expected, new Reading { Format = new() { DecimalMark = ',' } }.Of(bytes));
        Reading.Plain.Refuses(bytes[..(bytes.Length / 2)], "standard input", "Excel workbook");
    }

    [Theory]
    [InlineData("libreoffice.xlsx")]
    [InlineData("libreoffice.xls")]
    public void Titles_merged_cells_dates_and_formulas_read_as_they_show(string name)
    {
        using var table = Open(name, "log");
        string[] expected =
        [
            "episode|date|state|reward|done",
            "1|2025-01-31|trial|1200.5|FALSE",
            "1|2025-02-28 13:45:10|paid\nplan|2401|TRUE",
            "2|06:30:00||$5.00|TRUE",
        ];
        Assert.Equal(expected, Tables.Lines(table));
        Assert.Contains(table.Notices, notice => notice.Contains("merged"));
        Assert.EndsWith("sheet 'Log', row 6, column E (reward)", table.Place(6, Array.IndexOf(table.Names, "reward")));
    }

    [Fact]
    public void Dates_may_count_from_1904_and_a_percentage_is_its_value()
    {
        using var table = Open("xlsxwriter-1904.xlsx", null);
        Assert.Equal("2025-01-31|007|0.125", Tables.Lines(table)[1]);
    }

    [Theory]
    [InlineData("libreoffice.xlsx", "#DIV/0!")]
    [InlineData("libreoffice.xls", "#DIV/0!")]
    [InlineData("openpyxl.xlsx", "NO SAVED VALUE")]
    public void A_broken_formula_is_not_an_empty_cell(string name, string cause) =>
        new Reading { Format = new() { Sheet = "2" } }.Refuses(File.ReadAllBytes(Tables.Fixture(name)), "row 2, column B", cause);

    [Fact]
    public void Two_sheets_of_logs_need_the_flag_and_a_hidden_one_counts_only_by_name()
    {
        var refusal = Assert.Throws<DataException>(() => Open("libreoffice.xlsx", null)).Message;
        Assert.Contains("'Log', 'Broken' could each be meant. Name one with --sheet", refusal);
        Assert.Contains("Its sheets are Log, Broken, Old", Assert.Throws<DataException>(() => Open("libreoffice.xlsx", "4")).Message);
        using var hidden = Open("libreoffice.xlsx", "Old");
        Assert.Equal(["state|reward", "z|9"], Tables.Lines(hidden));
    }

    private static Table Open(string name, string? sheet) => Tables.Open(Tables.Fixture(name), new LogFormat { Sheet = sheet });
}
