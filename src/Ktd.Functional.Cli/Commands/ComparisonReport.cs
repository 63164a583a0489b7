using static Ktd.Functional.Cli.ComparisonText;

namespace Ktd.Functional.Cli;

/// <summary>The page that <c>compare --report</c> and <c>improve --report</c> write.</summary>
internal static class ComparisonReport
{
    private const int ListedActions = 30;

    public static string Html(PolicyComparison comparison, double discount, IEnumerable<string> files, string? method)
    {
        var page = new HtmlPage($"Policies on {SafeText.List(files.Select(file => Path.GetFileName(file)))}");
        page.Paragraph($"{Summary(comparison, discount)} A value is the expected return from an episode's start.");
        foreach (var warning in comparison.Warnings)
        {
            page.Paragraph(warning.Message, Tone.Caution);
        }

        var table = Table(comparison);
        page.Heading("Gains")
            .Figure(GainChart(comparison), "Each policy's gain over the logged behaviour, with its 95% interval.")
            .Table(table[0], table.Skip(1).Select(row => row.Select(cell => new TableCell(cell))), labels: 1)
            .Paragraph(
                "These figures assume that the state holds all that bore on both the logged action and what followed it. " +
                "If the actions depended on something else, they can be wrong by any amount.");
        foreach (var policy in comparison.Policies)
        {
            page.Heading(policy.Name).Paragraph($"{Verdict(policy)} {method}".Trim(), ToneOf(policy.Gain));
            AddDepartures(page, policy);
            AddSupport(page, policy);
        }

        return page.ToString();
    }

    private static Tone ToneOf(IntervalEstimate gain) => gain switch
    {
        { Lower: > 0 } => Tone.Good,
        { Upper: < 0 } => Tone.Bad,
        _ => Tone.Caution,
    };

    private static Chart GainChart(PolicyComparison comparison)
    {
        var policies = comparison.Policies;
        var dots = policies.Select((policy, i) => new ChartPoint(i, policy.Gain.Value, policy.Gain.Lower, policy.Gain.Upper));
        var zero = new ChartSeries(null, [new(-0.5, 0), new(policies.Length - 0.5, 0)], SeriesStyle.Reference);
        var names = new ChartAxis("policy") { Labels = [.. policies.Select(policy => policy.Name)] };
        return new(names, new("gain"), [new(null, [.. dots], SeriesStyle.Dots), zero]);
    }

    private static void AddDepartures(HtmlPage page, PolicyValue policy)
    {
        if (policy.Departures.IsEmpty)
        {
            page.Paragraph("It acts as the log did everywhere.");
            return;
        }

        var rows = policy.Departures.Select(TableCell[] (place) =>
        [
            place.Where,
            place.Action,
            place.LoggedAction ?? "never acted there",
            Percent(place.Visits),
            new($"{place.Tries:N0} of {place.Rows:N0}", place.Tries < Support.EnoughTries ? Tone.Caution : Tone.Plain),
        ]);
        string[] header = ["where", "it mostly takes", "the log mostly took", "share of its visits", "rows that tried its action"];
        page.Paragraph("Where it departs most from the log:").Table(header, rows, labels: 3);
    }

    private static void AddSupport(HtmlPage page, PolicyValue policy)
    {
        var rows = policy.Actions.OrderByDescending(use => use.Share + use.Logged).Take(ListedActions)
            .Select(TableCell[] (use) => [use.Action, Percent(use.Logged), Percent(use.Share), Percent(use.Unsupported)]);
        page.Paragraph(
                $"Support: {Percent(policy.Unsupported)} of its visits go to actions that the log tried fewer than " +
                $"{Support.EnoughTries} times there.")
            .Table(["action", "share of the log", "share of its visits", "unsupported"], rows, labels: 1);
    }
}
