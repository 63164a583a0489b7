using System.Text;

namespace Ktd.Functional.Cli;

/// <summary>Watches one column's names for two that differ only in letter case or in the width of their letters.</summary>
internal sealed class Spellings(int column)
{
    private const int MostKept = 20_000;

    // A pass makes each name's string once, so most rows cost one look-up by reference.
    private readonly HashSet<string> seen = new(ReferenceEqualityComparer.Instance);
    private readonly Dictionary<string, string> byPlainForm = new(StringComparer.OrdinalIgnoreCase);
    private string? latest;

    public int Column => column;

    public (string First, string Second)? Alike { get; private set; }

    public void Add(string? name)
    {
        if (name is null || ReferenceEquals(name, latest) || seen.Count == MostKept || !seen.Add(latest = name))
        {
            return;
        }

        var plain = PlainForm(name);
        if (!byPlainForm.TryAdd(plain, name) && byPlainForm[plain] != name)
        {
            Alike ??= (byPlainForm[plain], name);
        }
    }

    // Normalising refuses a lone surrogate.
    private static string PlainForm(string name) =>
        Ascii.IsValid(name) || name.Any(char.IsSurrogate) ? name : name.Normalize(NormalizationForm.FormKC);
}
