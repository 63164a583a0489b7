using System.Globalization;
using System.Text;

namespace Ktd.Functional.Cli.Tests;

/// <summary>What one run of the tool left behind.</summary>
internal sealed record Outcome(int Code, string Output, string Error)
{
    public Outcome Succeeded()
    {
        Assert.True(Code == 0, $"Exit code {Code}: {Error}");
        return this;
    }

    /// <summary>Asserts the exit code, and that the last line is an error with each of the given parts.</summary>
    public void Failed(int code, params string[] parts)
    {
        Assert.True(Code == code, $"Exit code {Code}: {Error}");
        var message = Error.TrimEnd().Split('\n')[^1];
        Assert.StartsWith("error: ", message);
        Assert.DoesNotContain("fault in ktd", message);
        Assert.All(parts, part => Assert.Contains(part, message));
    }
}

/// <summary>Runs the tool in this process.</summary>
internal static class Tool
{
    public static Outcome Run(params string[] arguments) => Pipe([], arguments);

    public static Outcome Pipe(byte[] input, params string[] arguments)
    {
        using var output = new StringWriter(CultureInfo.InvariantCulture) { NewLine = "\n" };
        using var error = new StringWriter(CultureInfo.InvariantCulture) { NewLine = "\n" };
        var code = App.Run(arguments, new Terminal(new MemoryStream(input), output, error));
        return new Outcome(code, output.ToString(), error.ToString());
    }
}

/// <summary>A folder that lasts for one test.</summary>
internal sealed class Scratch : IDisposable
{
    public string Folder { get; } = Directory.CreateTempSubdirectory("ktd-test-").FullName;

    public string this[string name] => Path.Combine(Folder, name);

    public string Write(string name, string text) => Write(name, Encoding.UTF8.GetBytes(text));

    public string Write(string name, byte[] bytes)
    {
        File.WriteAllBytes(this[name], bytes);
        return this[name];
    }

    public void Dispose() => Directory.Delete(Folder, recursive: true);
}
