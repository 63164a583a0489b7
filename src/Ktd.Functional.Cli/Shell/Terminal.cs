using System.Text;

namespace Ktd.Functional.Cli;

/// <summary>A command's three streams. Results go to <see cref="Output"/>; all else goes to <see cref="Error"/>.</summary>
internal sealed record Terminal(Stream Input, TextWriter Output, TextWriter Error)
{
    private const int BrokenPipe = 32;

    public static readonly Encoding Utf8 = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);

    /// <summary>Whether a person is watching <see cref="Error"/>, so that a progress bar is welcome.</summary>
    public bool ShowsProgress { get; init; }

    /// <summary>Whether <see cref="Output"/> is a screen, which would obey control characters.</summary>
    public bool WritesToScreen { get; init; }

    public static Terminal OfProcess() =>
        new(StandardStream.OpenInput(), new StreamWriter(StandardStream.OpenOutput(), Utf8, 1 << 16) { NewLine = "\n" }, Console.Error)
        {
            ShowsProgress = !Console.IsErrorRedirected,
            WritesToScreen = !Console.IsOutputRedirected,
        };

    public static bool IsClosedPipe(Exception failure) => failure is IOException { HResult: BrokenPipe };

    /// <summary>Tells what the command chose or did.</summary>
    public void Notice(string message) => Error.WriteLine(SafeText.Line(message));

    /// <summary>Tells why a result may mislead.</summary>
    public void Warn(string message) => Notice($"warning: {message}");

    public void Warn(IEnumerable<FitWarning> warnings)
    {
        foreach (var warning in warnings)
        {
            Warn(warning.Message);
        }
    }
}
