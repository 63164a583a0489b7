using System.Net;
using System.Text;

namespace Ktd.Functional.Cli;

internal enum Tone
{
    Plain,
    Good,
    Caution,
    Bad,
}

/// <summary>A table's cell, which a string converts to.</summary>
internal readonly record struct TableCell(string Text, Tone Tone = Tone.Plain)
{
    public static implicit operator TableCell(string text) => new(text);
}

/// <summary>Builds a page that needs no other file and runs no script. Every string that it is given stays text.</summary>
internal sealed class HtmlPage(string title)
{
    private const string Style = """
        body { font: 16px/1.5 system-ui, Helvetica, Arial, sans-serif; color: #24292f; background: #fff }
        body { max-width: 900px; margin: 2rem auto; padding: 0 1rem; overflow-wrap: break-word }
        h1 { font-size: 1.8rem; line-height: 1.2 }
        h2 { font-size: 1.25rem; margin-top: 2.5rem; padding-bottom: .3rem; border-bottom: 1px solid #d8dee4 }
        figure { margin: 1rem 0 }
        figcaption { color: #57606a; font-size: .9rem }
        svg { display: block; max-width: 100%; height: auto; margin: auto }
        table { border-collapse: collapse; font-size: .9rem; margin: 1rem 0; font-variant-numeric: tabular-nums }
        table { display: block; overflow-x: auto }
        th, td { text-align: left; vertical-align: top; padding: .4rem .7rem; border-bottom: 1px solid #d8dee4 }
        th { background: #f6f8fa }
        pre { background: #f6f8fa; padding: .7rem; font-size: .85rem; white-space: pre-wrap }
        .right { text-align: right }
        .good { background: #dafbe1 } .caution { background: #fff8c5 } .bad { background: #ffebe9 }
        p.good, p.caution, p.bad { padding: .6rem .8rem; border-radius: 6px }
        td.good, td.caution, td.bad { font-weight: 600; white-space: nowrap }
        """;

    private readonly StringBuilder body = new();
    private int figures;

    public HtmlPage Heading(string text) => Add(Element("h2", text));

    public HtmlPage Paragraph(string text, Tone tone = Tone.Plain) => Add(Element("p", text, ClassOf(tone)));

    public HtmlPage Code(string text) => Add(Element("pre", text));

    /// <summary>The first <paramref name="labels"/> columns are aligned left, and the rest right.</summary>
    public HtmlPage Table(IEnumerable<string> header, IEnumerable<IEnumerable<TableCell>> rows, int labels = int.MaxValue)
    {
        string Classes(TableCell cell, int column) => $"{ClassOf(cell.Tone)} {(column < labels ? "" : "right")}".Trim();
        string Row(string tag, IEnumerable<TableCell> cells) =>
            $"<tr>{string.Concat(cells.Select((cell, column) => Element(tag, cell.Text, Classes(cell, column))))}</tr>\n";

        var head = Row("th", header.Select(name => new TableCell(name)));
        var body = string.Concat(rows.Select(row => Row("td", row)));
        return Add($"<table>\n{head}{body}</table>");
    }

    public HtmlPage Figure(Figure figure, string caption)
    {
        var drawing = Svg.Draw(figure, $"figure{++figures}");
        return Add($"<figure>{drawing}{Element("figcaption", caption)}</figure>");
    }

    public override string ToString() => $"""
        <!DOCTYPE html>
        <html lang="en">
        <head>
        <meta charset="utf-8">
        <meta name="viewport" content="width=device-width, initial-scale=1">
        <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">
        {Element("title", title)}
        <style>
        {Style}
        </style>
        </head>
        <body>
        {Element("h1", title)}
        {body}</body>
        </html>

        """;

    private static string ClassOf(Tone tone) => tone == Tone.Plain ? "" : tone.ToString().ToLowerInvariant();

    private static string Element(string tag, string text, string classes = "") =>
        $"<{tag}{(classes == "" ? "" : $" class=\"{classes}\"")}>{WebUtility.HtmlEncode(SafeText.Line(text))}</{tag}>";

    private HtmlPage Add(string html)
    {
        body.Append(html).Append('\n');
        return this;
    }
}
