namespace Ktd.Functional.Cli;

/// <summary>A folder's part files, laid end to end.</summary>
internal sealed class FolderSource : ISource
{
    private readonly List<ISource> parts;

    public FolderSource(string name, IEnumerable<ISource> parts)
    {
        Name = name;
        this.parts = [.. parts];
        foreach (var part in this.parts)
        {
            var start = Length;
            part.Moved = position => Moved?.Invoke(start + position);
            Length += part.Length;
        }
    }

    public string Name { get; }

    public long Length { get; }

    public Action<long>? Moved { get; set; }

    public void Dispose() => parts.ForEach(part => part.Dispose());
}
