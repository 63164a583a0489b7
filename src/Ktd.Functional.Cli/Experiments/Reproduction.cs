using System.Globalization;
using System.Text.Encodings.Web;
using System.Text.Json;

namespace Ktd.Functional.Cli;

/// <summary>A run's findings, by experiment, in each form that <c>ktd reproduce</c> writes. None holds a time or a thread count.</summary>
internal sealed class Reproduction(Trials trials, OrderedDictionary<string, Findings> findings)
{
    public const string QuickWarning = "A quick run is too small to judge a claim.";

    private static readonly JsonSerializerOptions JsonOptions = new()
    {
        WriteIndented = true,
        NewLine = "\n",
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
    };

    private readonly (string Experiment, Claim Claim)[] claims =
        [.. from finding in findings from claim in finding.Value.Claims select (finding.Key, claim)];

    /// <summary>A figure's data, one point to a row. A value that diverged is an empty cell.</summary>
    public static string Csv(Figure figure)
    {
        using var text = new StringWriter(CultureInfo.InvariantCulture);
        var csv = new CsvWriter(text);
        csv.Row(figure is HeatMap ? ["x", "y", "value"] : ["series", "x", "value", "low", "high"]);
        foreach (var (series, numbers) in Rows(figure))
        {
            var cells = numbers.Select(number => Finite(number)?.ToString(CultureInfo.InvariantCulture) ?? "");
            csv.Row(series is null ? cells : [series, .. cells]);
        }

        return text.ToString();
    }

    public void WriteVerdicts(TextWriter output)
    {
        if (claims.Length > 0)
        {
            var rows =
                from row in claims
                let claim = row.Claim
                select new[] { row.Experiment, claim.Statement, claim.Measurement, claim.Needs, claim.Verdict };
            TextTable.Write(output, [["Experiment", "Claim", "Measured", "Needs", "Verdict"], .. rows], labels: 5);
        }
    }

    public string Html()
    {
        var origin = $"Experiments on the method of Geist and Pietquin (2010), run by ktd reproduce with seed {trials.Seed}.";
        var page = new HtmlPage("Kalman Temporal Differences, reproduced").Paragraph(origin);
        if (trials.Quick)
        {
            page.Paragraph(QuickWarning, Tone.Caution);
        }

        if (claims.Length > 0)
        {
            page.Paragraph(
                $"Claims that hold: {Tally(Claimant.Paper)} from the paper, and {Tally(Claimant.Library)} from this library. "
                + "The limits under Needs are this library's reading of each claim. "
                + "A verdict is close when the measurement's band reaches across a limit.");
        }

        foreach (var found in findings.Values)
        {
            page.Heading(found.Figure.Title!).Figure(found.Figure with { Title = null }, $"{found.Trials} trials. {found.Method}");
            if (found.Claims.Count > 0)
            {
                page.Table(["By", "Claim", "Measure", "Measured", "Needs", "Verdict"], found.Claims.Select(Cells));
            }
        }

        return page.ToString();
    }

    public string Json()
    {
        var experiments = findings.Select(pair => new
        {
            Name = pair.Key,
            pair.Value.Figure.Title,
            pair.Value.Trials,
            pair.Value.Method,
            Data = $"{pair.Value.Stem}.csv",
            Claims = pair.Value.Claims.Select(claim => new
            {
                By = NameOf(claim.By),
                Claim = claim.Statement,
                claim.Measure,
                Measured = Finite(claim.Measured.Value),
                Low = Finite(claim.Measured.Low),
                High = Finite(claim.Measured.High),
                AtLeast = Finite(claim.AtLeast),
                AtMost = Finite(claim.AtMost),
                claim.Holds,
                Close = claim.IsClose,
            }),
        });
        return JsonSerializer.Serialize(new { trials.Seed, trials.Quick, Experiments = experiments }, JsonOptions) + "\n";
    }

    private static IEnumerable<(string? Series, double[] Numbers)> Rows(Figure figure) => figure is HeatMap map
        ? Positions(map.X, map.Values.GetLength(0)).SelectMany((x, i) =>
            Positions(map.Y, map.Values.GetLength(1)).Select((y, j) => (default(string), new[] { x, y, map.Values[i, j] })))
        : from series in ((Chart)figure).Series
          from point in series.Points
          select (series.Name, new[] { point.X, point.Y, point.Low, point.High });

    private static IEnumerable<double> Positions(ChartAxis axis, int count) =>
        Enumerable.Range(0, count).Select(k => axis.Min + ((axis.Max - axis.Min) * k / (count - 1)));

    private static double? Finite(double value) => double.IsFinite(value) ? value : null;

    private static string NameOf(Claimant claimant) => claimant.ToString().ToLowerInvariant();

    private static TableCell[] Cells(Claim claim) =>
    [
        NameOf(claim.By), claim.Statement, claim.Measure, Unbroken(claim.Measurement), Unbroken(claim.Needs),
        new(claim.Verdict, claim.Holds ? Tone.Good : Tone.Bad),
    ];

    /// <summary>Lets a line break only before a band's bracket.</summary>
    private static string Unbroken(string text) => text.Replace(' ', '\u00A0').Replace("\u00A0(", " (", StringComparison.Ordinal);

    private string Tally(Claimant claimant) =>
        $"{claims.Count(row => row.Claim.By == claimant && row.Claim.Holds)} of {claims.Count(row => row.Claim.By == claimant)}";
}
