namespace Ktd.Functional.Cli;

/// <summary>A <see cref="FittedModel"/> or an <see cref="ImprovedPolicy"/> on disk.</summary>
internal static class ModelFile
{
    /// <summary>How every snapshot starts.</summary>
    private static ReadOnlySpan<byte> Magic => [0x89, (byte)'K', (byte)'T', (byte)'D', (byte)'\r', (byte)'\n', 0x1A, (byte)'\n'];

    /// <summary>Refuses a target that cannot be written, or that holds something other than a model, such as a log.</summary>
    public static void CheckTarget(string path)
    {
        AtomicFile.CheckTarget(path);
        if (IsModel(path) == false)
        {
            throw new UsageException(
                $"Writing the model would replace {path}, which is not a model. Choose another name, or delete that file first.");
        }
    }

    /// <summary>Loads the first argument of a command whose second is a table.</summary>
    public static FittedModel Load(string path, string tablePath, Terminal terminal)
    {
        RequireOrder(path, tablePath);
        return Load(path, terminal);
    }

    public static void RequireOrder(string path, string tablePath)
    {
        if (IsModel(path) == false && IsModel(tablePath) == true)
        {
            throw new UsageException($"The model comes first: give {tablePath}, and then {path}.");
        }
    }

    public static FittedModel Load(string path, Terminal terminal) =>
        LoadAny(path, terminal) as FittedModel
            ?? throw new DataException($"{path} is a policy from ktd improve. Use it with predict, or with compare --policy.");

    public static ISavable LoadAny(string path, Terminal terminal)
    {
        using var file = path == "-" ? null : LogSource.OpenFile(path);
        var source = file ?? terminal.Input;
        if (source is { CanSeek: true, Length: >= int.MaxValue - 64 })
        {
            throw new DataException($"{path} is too large to be a model.");
        }

        using var bytes = new MemoryStream(source.CanSeek ? (int)source.Length : 0);
        source.CopyTo(bytes);
        try
        {
            var snapshot = bytes.GetBuffer().AsMemory(0, (int)bytes.Length);
            var isPolicy = ImprovedPolicyCodec.IsKindOf(snapshot.Span);
            return isPolicy ? Snapshot.Load<ImprovedPolicy>(snapshot) : Snapshot.Load<FittedModel>(snapshot);
        }
        catch (KtdException failure)
        {
            throw new DataException($"{path} is not a usable model: {failure.Message}", failure);
        }
    }

    public static void Save<TModel>(string path, TModel model)
        where TModel : class, ISavable
    {
        var bytes = Snapshot.Save(model);
        AtomicFile.Write(path, stream => stream.Write(bytes));
    }

    /// <summary>By its first bytes, so a damaged model is one too. Null for a file that is missing or empty, and for a pipe.</summary>
    public static bool? IsModel(string path)
    {
        if (!File.Exists(path) || new FileInfo(AtomicFile.Resolve(path)) is not { Exists: true, Length: > 0 })
        {
            return null;
        }

        using var file = LogSource.OpenFile(path);
        var head = new byte[Magic.Length];
        return Magic.StartsWith(head.AsSpan(0, file.ReadAtLeast(head, head.Length, throwOnEndOfStream: false)));
    }
}
