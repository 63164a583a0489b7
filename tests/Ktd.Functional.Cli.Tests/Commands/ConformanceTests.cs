using System.Text.Json.Nodes;

namespace Ktd.Functional.Cli.Tests;

[Trait("Category", "Widths")]
public sealed class ConformanceTests : CommandTest
{
    private static readonly Dictionary<string, JsonNode> Cases =
        JsonNode.Parse(File.ReadAllText(Conformance("cases.json")))!.AsArray().ToDictionary(item => (string)item!["name"]!, item => item!);

    public static TheoryData<string> Names => [.. Cases.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void Fit_then_show_gives_the_reference(string name)
    {
        var lines = File.ReadAllLines(Conformance((string)Cases[name]["log"]!));
        var shown = Show(Fit(string.Join('\n', lines), Flags(name)));
        AssertClose(Cases[name], shown, 1e-9);
        Assert.Equal(lines.Length - 1, (int)shown["steps"]!);
        Assert.Contains($"--algorithm {shown["algorithm"]} ", Flags(name));
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void Resuming_in_mid_episode_gives_the_reference(string name)
    {
        var lines = File.ReadAllLines(Conformance((string)Cases[name]["log"]!));
        var cut = Array.FindIndex(lines, 37, line => line.EndsWith(",0,0", StringComparison.Ordinal)) + 1;
        Fit(string.Join('\n', lines[..cut]), Flags(name), "first");
        var shown = Show(Fit(string.Join('\n', [lines[0], .. lines[cut..]]), "--resume @first"));
        AssertClose(Cases[name], shown, 1e-9);
        Assert.Equal(lines.Length - 1, (int)shown["steps"]!);
    }

    private static string Flags(string name) => string.Join(' ', Cases[name]["arguments"]!.AsArray().Select(argument => (string)argument!));
}
