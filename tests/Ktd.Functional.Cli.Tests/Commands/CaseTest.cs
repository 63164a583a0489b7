namespace Ktd.Functional.Cli.Tests;

/// <summary>Fits the small files of tests/cases, which are kept as people keep their logs.</summary>
public abstract class CaseTest : CommandTest
{
    protected string Model => Files["model"];

    /// <summary>Each word that ends in .csv is the name of a case.</summary>
    internal Outcome FitCase(string line)
    {
        var words = line.Split(' ').Select(word => word.EndsWith(".csv", StringComparison.Ordinal) ? Case(word) : word);
        return Tool.Run(["fit", .. words, "--out", Model]);
    }

    protected static string Case(string name) => Path.Combine(AppContext.BaseDirectory, "cases", name);

    /// <summary>Asserts the model's values of these states, to a hundredth of the largest.</summary>
    protected void AssertValues(string states, params double[] expected)
    {
        var values = Predict(Model, states);
        Assert.Equal(expected.Length, values.Length);
        Assert.All(expected.Index(), value => Assert.Equal(value.Item, values[value.Index], 0.01 * expected.Max(Math.Abs)));
    }
}
