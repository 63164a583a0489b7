using System.Runtime.InteropServices;
using System.Security.Cryptography;

namespace Ktd.Functional.Cli;

/// <summary>How a model knows a log again: by its first transitions, so in any format, and even after it has grown.</summary>
internal static class Fingerprints
{
    private const int Steps = 100;
    private const string Note = "ktd.logs";
    private const int MostKept = 10_000;

    /// <summary>Null where the transitions are so few, or so alike, that another log could start with them too.</summary>
    public static string? Of(Log log)
    {
        var first = log.Counts?.Head.Where(step => !step.NextStateIsUnknown).Take(Steps).ToList() ?? [];
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        foreach (var step in first)
        {
            hash.AppendData(MemoryMarshal.AsBytes<double>([step.Reward, .. step.State.Numbers]));
            hash.AppendData(Terminal.Utf8.GetBytes($"{string.Join('\0', step.State.Texts)}\n"));
        }

        var isTelling = first.Count >= 20 && first.DistinctBy(step => (step.State, step.Reward)).Count() >= 3;
        return isTelling ? Convert.ToHexStringLower(hash.GetHashAndReset(), 0, 8) : null;
    }

    public static string[] In(FittedModel model) =>
        model.Notes.GetValueOrDefault(Note, "").Split(' ', StringSplitOptions.RemoveEmptyEntries);

    /// <summary>The model, knowing these logs in place of any others.</summary>
    public static FittedModel SaveIn(FittedModel model, IEnumerable<string> fingerprints) =>
        model.WithNotes(model.Notes.SetItem(Note, string.Join(' ', fingerprints.Distinct().TakeLast(MostKept))));
}
