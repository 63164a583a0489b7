namespace Ktd.Functional.Cli;

/// <summary>Which columns and terms matter in a model, for a terminal, a report or a program.</summary>
internal static class ExplanationText
{
    private const int MostRows = 20;

    private const string Meaning = "An effect is the standard deviation of what a column or a term does to the values in the log.";
    private const string Hinges = "The terms add up to the value. (x above 3) is how far x is above 3, or 0 if it is not.";

    public static void Write(TextWriter output, Explanation explanation)
    {
        TextTable.Write(output, [["column", "effect"], .. Rows(explanation.Columns)], labels: 1);
        output.WriteLine();

        // Terms differ greatly in length, so their figures come first.
        TextTable.Write(output, [["effect", "term"], .. Rows(explanation.Terms).Select(row => row.AsEnumerable().Reverse())], labels: 2);
        output.WriteLine();
        foreach (var note in Notes(explanation))
        {
            output.WriteLine(SafeText.Line(note));
        }
    }

    public static void Add(HtmlPage page, Explanation explanation)
    {
        IEnumerable<IEnumerable<TableCell>> Cells(IReadOnlyList<Effect> effects) =>
            Rows(effects).Select(row => row.Select(cell => new TableCell(cell)));

        page.Heading("What matters")
            .Table(["column", "effect"], Cells(explanation.Columns), labels: 1)
            .Table(["term", "effect"], Cells(explanation.Terms), labels: 1);
        foreach (var note in Notes(explanation))
        {
            page.Paragraph(note);
        }
    }

    public static void Write(JsonOutput json, Explanation explanation)
    {
        void WriteEffect(Effect effect)
        {
            json.Writer.WriteString("name", effect.Name);
            json.Number("effect", effect.Size);
        }

        json.Objects("column_effects", explanation.Columns, WriteEffect);
        json.Objects("terms", explanation.Terms, WriteEffect);
        json.Writer.WriteString("score", explanation.Score);
    }

    private static IEnumerable<string[]> Rows(IReadOnlyList<Effect> effects)
    {
        var figure = Wording.Alike(effects.Select(effect => effect.Size).DefaultIfEmpty());
        var rows = effects.Take(MostRows).Select(effect => new[] { effect.Name, figure(effect.Size) });
        return effects.Count > MostRows ? rows.Append([$"... and {effects.Count - MostRows:N0} more, which show --json lists", ""]) : rows;
    }

    private static IEnumerable<string> Notes(Explanation explanation) =>
        explanation.Score is { } score ? [score, Hinges, Meaning] : [Hinges, Meaning];
}
