using System.Text;

namespace Ktd.Functional.Cli;

/// <summary>What the user said about how a file is written. Whatever is null is found from the file.</summary>
internal sealed record LogFormat
{
    /// <summary>A space stands for any run of spaces and tabs.</summary>
    public char? Delimiter { get; init; }

    public char? DecimalMark { get; init; }

    public Encoding? Encoding { get; init; }

    public bool? HasHeader { get; init; }

    public int? SkipLines { get; init; }

    public bool SkipBadRows { get; init; }
}
