using System.Globalization;
using System.Text;
using System.Text.Json.Nodes;

namespace Ktd.Functional.Cli.Tests;

/// <summary>A folder, and the commands as a test wants them.</summary>
public abstract class CommandTest : IDisposable
{
    internal Scratch Files { get; } = new();

    public void Dispose()
    {
        Files.Dispose();
        GC.SuppressFinalize(this);
    }

    protected static string Conformance(string name) => Path.Combine(AppContext.BaseDirectory, "conformance", name);

    protected static JsonNode Show(string model) => JsonNode.Parse(Tool.Run("show", model, "--json").Succeeded().Output)!;

    /// <summary>A list of numbers, or a list of such lists laid end to end.</summary>
    protected static double[] Numbers(JsonNode? list) =>
        [.. list!.AsArray().SelectMany(item => item is JsonArray ? Numbers(item) : [(double)item!])];

    protected static void AssertClose(JsonNode expected, JsonNode actual, double tolerance)
    {
        foreach (var part in new[] { "mean", "covariance" })
        {
            var (want, got) = (Numbers(expected[part]), Numbers(actual[part]));
            Assert.Equal(want.Length, got.Length);
            Assert.InRange(want.Zip(got, (a, b) => Math.Abs(a - b)).Max(), 0, tolerance * want.Max(Math.Abs));
        }
    }

    /// <summary>One column of the predictions for states that need no quotes.</summary>
    protected static double[] Predict(string model, string states, string column = "value")
    {
        var rows = Tool.Pipe(Encoding.UTF8.GetBytes(states), "predict", model, "-").Succeeded()
            .Output.TrimEnd().Split('\n').Select(row => row.Split(',')).ToList();
        return [.. rows.Skip(1).Select(row => double.Parse(row[Array.IndexOf(rows[0], column)], CultureInfo.InvariantCulture))];
    }

    protected static string Repeat(string text, int count) => string.Concat(Enumerable.Repeat(text, count));

    /// <summary>Fits the text of a log, and returns the model's path.</summary>
    protected string Fit(string log, string flags, string name = "model")
    {
        TryFit(log, flags, name).Succeeded();
        return Files[name];
    }

    /// <summary>In the flags, @name stands for that file in the folder.</summary>
    internal Outcome TryFit(string log, string flags, string name = "model") =>
        Tool.Run(["fit", Files.Write($"{name}.csv", log), "--out", Files[name], .. Words(flags)]);

    internal Outcome Run(string line) => Tool.Run([.. Words(line)]);

    private IEnumerable<string> Words(string line) =>
        line.Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(word => word[0] == '@' ? Files[word[1..]] : word);
}
