namespace Ktd.Functional.Cli;

/// <summary>A comparison of policies in words, as a table, and as JSON.</summary>
internal static class ComparisonText
{
    public static string Summary(PolicyComparison comparison, double discount) =>
        $"{Wording.Count(comparison.Steps, "transition")} in {Wording.Count(comparison.Episodes, "episode")}, " +
        $"with γ = {discount} and the features {comparison.Features}.";

    public static string Verdict(PolicyValue policy) => policy.Gain switch
    {
        { Lower: > 0 } => $"{policy.Name} earns more than the logged behaviour, by at least {Wording.Figure(policy.Gain.Lower)}.",
        { Upper: < 0 } => $"{policy.Name} earns less than the logged behaviour, by at least {Wording.Figure(-policy.Gain.Upper)}.",
        _ => $"No gain is shown for {policy.Name}: the log cannot tell its worth from the logged behaviour's.",
    };

    public static string Percent(double share) => $"{100 * share:0.#}%";

    /// <summary>A header, the logged behaviour, and each policy.</summary>
    public static List<string[]> Table(PolicyComparison comparison)
    {
        var values = comparison.Policies.Select(policy => policy.Value.Value);
        var figure = Wording.Alike([.. values, comparison.Logged.Lower, comparison.Logged.Upper]);
        string[] Cells(IntervalEstimate? estimate) =>
            estimate is var (value, lower, upper) ? [figure(value), $"[{figure(lower)}, {figure(upper)}]"] : ["", ""];

        List<string[]> rows =
        [
            ["policy", "value", "interval", "gain", "interval", "unsupported", "doubly robust", "interval"],
            ["logged", .. Cells(comparison.Logged), "", "", "", "", ""],
            .. comparison.Policies.Select(string[] (policy) =>
                [policy.Name, .. Cells(policy.Value), .. Cells(policy.Gain), Percent(policy.Unsupported), .. Cells(policy.DoublyRobust)]),
        ];
        return comparison.Policies.Any(policy => policy.DoublyRobust is not null) ? rows : rows.ConvertAll(row => row[..^2]);
    }

    public static void WriteJson(TextWriter output, PolicyComparison comparison) => JsonOutput.Write(output, json =>
    {
        WriteObject(json, "logged", comparison.Logged);
        json.Objects("policies", comparison.Policies, policy =>
        {
            json.Writer.WriteString("name", policy.Name);
            WriteEstimate(json, policy.Value);
            json.Number("gain", policy.Gain.Value);
            json.Number("gain_lower", policy.Gain.Lower);
            json.Number("gain_upper", policy.Gain.Upper);
            json.Number("unsupported", policy.Unsupported);
            if (policy.DoublyRobust is { } corrected)
            {
                WriteObject(json, "doubly_robust", corrected);
            }
        });
        json.Writer.WriteString("features", comparison.Features.ToString());
        json.Warnings(comparison.Warnings);
    });

    private static void WriteObject(JsonOutput json, string name, IntervalEstimate estimate)
    {
        json.Writer.WriteStartObject(name);
        WriteEstimate(json, estimate);
        json.Writer.WriteEndObject();
    }

    private static void WriteEstimate(JsonOutput json, IntervalEstimate estimate)
    {
        json.Number("value", estimate.Value);
        json.Number("lower", estimate.Lower);
        json.Number("upper", estimate.Upper);
    }
}
