namespace Ktd.Functional.Cli;

/// <summary>A <see cref="FittedModel"/> on disk.</summary>
internal static class ModelFile
{
    public static FittedModel Load(string path, Terminal terminal)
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
            return Snapshot.Load<FittedModel>(bytes.GetBuffer().AsMemory(0, (int)bytes.Length));
        }
        catch (KtdException failure)
        {
            throw new DataException($"{path} is not a usable model: {failure.Message}", failure);
        }
    }

    public static void Save(string path, FittedModel model)
    {
        var bytes = Snapshot.Save(model);
        AtomicFile.Write(path, stream => stream.Write(bytes));
    }
}
