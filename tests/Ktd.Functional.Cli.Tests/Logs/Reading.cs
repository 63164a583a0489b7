using System.Collections.Immutable;
using System.Globalization;
using System.IO.Compression;
using System.Text;

namespace Ktd.Functional.Cli.Tests;

/// <summary>
/// Reads a log, and spells each transition as "state>reward>next". The next state is ! after a termination, ? if it is not known,
/// and followed by | if the episode was truncated.
/// </summary>
internal sealed record Reading
{
    public LogFormat Format { get; init; } = new();

    public Roles Roles { get; init; } = Roles.Empty;

    public bool WithActions { get; init; }

    public int? RunBytes { get; init; }

    public static Reading Plain { get; } = new();

    public static Reading Skipping { get; } = new() { Format = new() { SkipBadRows = true } };

    public static byte[] Gzip(byte[] bytes)
    {
        using var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Fastest))
        {
            gzip.Write(bytes);
        }

        return packed.ToArray();
    }

    public Reading With(Role role, string columns) => this with { Roles = Roles with { Columns = Roles.Columns.SetItem(role, [columns]) } };

    public Reading Ending(Ending ends) => this with { Roles = Roles with { Ends = ends } };

    public string Of(string text) => Of(Encoding.UTF8.GetBytes(text));

    public string Of(byte[] bytes) => string.Join(' ', Steps(bytes, out _).Select(Spell));

    public List<Transition<Observation, string>> Steps(byte[] bytes, out ImmutableArray<string> notices)
    {
        var settings = new LogSettings(Format, Roles) { WithActions = WithActions, RunBytes = RunBytes };
        using var file = LogFile.Open("-", new MemoryStream(bytes), settings);
        using var log = new Log([file], settings);
        log.Regroup();
        var steps = TransitionLog.Read([log.ToTransitionLog()], WithActions ? "sarsa" : null, discount: 1)[0].ToList();
        notices = [.. LogNotices.Of(log)];
        return steps;
    }

    public string Notices(string text)
    {
        Steps(Encoding.UTF8.GetBytes(text), out var notices);
        return string.Join('\n', notices);
    }

    public void Refuses(string text, params string[] parts) => Refuses(Encoding.UTF8.GetBytes(text), parts);

    public void Refuses(byte[] bytes, params string[] parts)
    {
        var message = Assert.ThrowsAny<DataException>(() => Of(bytes)).Message;
        Assert.All(parts, part => Assert.Contains(part, message));
    }

    private static string Spell(Transition<Observation, string> step)
    {
        static string At(Observation state, string? action) =>
            $"{state.ToString().Replace(", ", "/", StringComparison.Ordinal)}{(action is null or "" ? "" : $":{action}")}";
        var reached = step.NextStateIsUnknown ? "?" : At(step.NextState, step.NextAction) + (step.EndsEpisode ? "|" : "");
        var next = step.Ending == Functional.Ending.Terminated ? "!" : reached;
        return string.Create(CultureInfo.InvariantCulture, $"{At(step.State, step.Action)}>{step.Reward}>{next}");
    }
}
