using System.CommandLine;

namespace Ktd.Functional.Cli;

/// <summary>What <c>compare</c> and <c>improve</c> share: logs with actions, a discount, and the ways to show a comparison.</summary>
internal abstract class DecisionCommand : Command
{
    private readonly Argument<string[]> paths = new("LOG") { Arity = ArgumentArity.OneOrMore, Description = InputFlags.Formats };
    private readonly Option<double?> gamma = NumberFlag.Real("--gamma", "The discount, from 0 to 1. Use 0 for a bandit log.");

    private readonly Option<string> features =
        new("--features") { HelpName = "F", Description = "The features of a state, as for fit. Else picked on held-out episodes." };

    private readonly Option<long> seed = new("--seed") { HelpName = "S", Description = "Decides which episodes are held out. Else 0." };
    private readonly Option<bool> json = new("--json") { Description = "Write the result as JSON." };
    private readonly Option<string> report = new("--report") { HelpName = "FILE.html", Description = "Draw the result." };
    private readonly InputFlags input;

    protected DecisionCommand(string name, string description, Terminal terminal, params Option[] own)
        : base(name, description)
    {
        Terminal = terminal;
        Add(paths);
        gamma.Required = true;
        Array.ForEach([gamma, .. own, json, report, features, seed], Add);
        input = new(this, isLog: true);
    }

    protected Terminal Terminal { get; }

    protected string[] PathsOf(ParseResult parsed) => parsed.GetRequiredValue(paths);

    protected DecisionOptions OptionsOf(ParseResult parsed)
    {
        var discount = parsed.GetRequiredValue(gamma) is >= 0 and <= 1 and var given
            ? given
            : throw new UsageException("--gamma must be from 0 to 1.");
        var spec = FeatureSpec.Parse(parsed.GetValue(features) ?? "auto");
        return spec.IsNetwork
            ? throw new UsageException($"{Name} solves least squares, so --features cannot be a network.")
            : new() { Discount = discount, Features = spec, Seed = parsed.GetValue(seed) };
    }

    /// <param name="parsed">The command line.</param>
    /// <param name="reserved">Columns that the command reads itself, and that are no part of the state.</param>
    /// <param name="otherFiles">The command's files besides the logs, which the report must not replace.</param>
    protected LogSet Open(ParseResult parsed, IEnumerable<string> reserved, IEnumerable<string> otherFiles)
    {
        if (parsed.GetValue(report) is { } reportPath)
        {
            AtomicFile.CheckTarget(reportPath, [.. PathsOf(parsed), .. otherFiles]);
        }

        var roles = input.RolesOf(parsed);
        if (roles.Timing.Every is not null || roles[Role.Tenure] is not null)
        {
            throw new UsageException($"{Name} needs a row for each decision, so --every and --tenure do not apply.");
        }

        var isBandit = OptionsOf(parsed).Discount == 0;
        roles = roles with { Reserved = [.. reserved], EachRowEnds = isBandit, Ends = roles.Ends ?? (isBandit ? Ending.Terminated : null) };
        return new(Terminal, PathsOf(parsed), new LogSettings(input.FormatOf(parsed), roles) { WithActions = true });
    }

    /// <param name="parsed">The command line.</param>
    /// <param name="logs">The logs, once they have been read.</param>
    /// <param name="comparison">The result.</param>
    /// <param name="method">How the policies were valued, if that needs a word.</param>
    protected void Show(ParseResult parsed, LogSet logs, PolicyComparison comparison, string? method = null)
    {
        var discount = OptionsOf(parsed).Discount;
        logs.WarnOfLeaks(discount);
        Terminal.Notice(ComparisonText.Summary(comparison, discount));
        Terminal.Warn(comparison.Warnings);
        if (parsed.GetValue(report) is { } reportPath)
        {
            AtomicFile.WriteText(reportPath, ComparisonReport.Html(comparison, discount, logs.Files, method));
            Terminal.Notice($"Saved {reportPath}.");
        }

        if (parsed.GetValue(json))
        {
            ComparisonText.WriteJson(Terminal.Output, comparison);
            return;
        }

        Terminal.Output.WriteLine("Expected return from an episode's start, with 95% intervals:");
        TextTable.Write(Terminal.Output, ComparisonText.Table(comparison), labels: 1);
        foreach (var sentence in comparison.Policies.Select(ComparisonText.Verdict).Append(method).OfType<string>())
        {
            Terminal.Output.WriteLine(SafeText.Line(sentence));
        }
    }
}
