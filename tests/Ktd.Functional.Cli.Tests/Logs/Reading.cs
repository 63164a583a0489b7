using System.Collections.Immutable;
using System.Globalization;
using System.IO.Compression;
using System.Text;

namespace Ktd.Functional.Cli.Tests;

/// <summary>Reads a log, and spells each transition as "state>reward>next", then ! if it terminated or | if it was truncated.</summary>
internal sealed record Reading
{
    public LogFormat Format { get; init; } = new();

    public Roles Roles { get; init; } = Roles.Empty;

    public bool WithActions { get; init; }

    public int? BatchRows { get; init; }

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
        using var log = Log.Open("-", new MemoryStream(bytes), Format, Roles, Roles.Empty, null, WithActions);
        log.BatchRows = BatchRows ?? log.BatchRows;
        log.FindInterleaving();
        var steps = log.Steps().ToList();
        notices = [.. log.Notices];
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
            $"{state.ToString().Replace(", ", "/", StringComparison.Ordinal)}{(action is null ? "" : $":{action}")}";
        var next = step.Ending == Functional.Ending.Terminated ? "!" : At(step.NextState, step.NextAction) + (step.EndsEpisode ? "|" : "");
        return string.Create(CultureInfo.InvariantCulture, $"{At(step.State, step.Action)}>{step.Reward}>{next}");
    }
}
