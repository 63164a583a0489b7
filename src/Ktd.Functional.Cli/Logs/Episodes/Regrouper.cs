namespace Ktd.Functional.Cli;

/// <summary>
/// Brings each episode's rows together in linear time. The index says where every row belongs, so each goes to the batch for
/// that stretch of the result. Batches wait in a temporary file, and one at a time is put in order in memory.
/// </summary>
internal sealed class Regrouper : IDisposable
{
    private const int BlockBytes = 1 << 15;

    private readonly Batch[] batches;
    private readonly int batchRows;
    private readonly long total;
    private readonly EpisodeIndex index;
    private readonly long[] nextPlace;
    private FileStream? spill;
    private LogRow[] loaded = [];
    private long place;
    private long added;

    public Regrouper(EpisodeIndex index, int batchRows)
    {
        (this.index, this.batchRows, nextPlace) = (index, batchRows, new long[index.Rows.Count]);
        for (var episode = 0; episode < nextPlace.Length; episode++)
        {
            nextPlace[episode] = total;
            total += index.Rows[episode];
        }

        batches = [.. Enumerable.Range(0, (int)((total + batchRows - 1) / batchRows)).Select(_ => new Batch())];
    }

    public void Add(in LogRow row)
    {
        var (number, slot) = Math.DivRem(nextPlace[row.Episode]++, batchRows);
        var batch = ++added <= total && number < batches.Length ? batches[number] : throw index.Changed();
        batch.Writer.Write((int)slot);
        row.Write(batch.Writer);
        if (batch.Tail.Length >= BlockBytes && batches.Length > 1)
        {
            spill ??= TemporaryFile.Create();
            batch.Blocks.Add((spill.Position, (int)batch.Tail.Length));
            batch.Tail.WriteTo(spill);
            batch.Tail.SetLength(0);
        }
    }

    /// <summary>The next row in order, once all have been added.</summary>
    public bool Read(out LogRow row)
    {
        if (place == total)
        {
            row = default;
            return false;
        }

        var (number, slot) = Math.DivRem(place++, batchRows);
        if (slot == 0)
        {
            Load(added == total ? batches[number] : throw index.Changed());
        }

        row = loaded[slot];
        return true;
    }

    public void Dispose() => spill?.Dispose();

    private void Load(Batch batch)
    {
        loaded = loaded is [] ? new LogRow[Math.Min(batchRows, total)] : loaded;
        foreach (var (offset, length) in batch.Blocks)
        {
            var block = new byte[length];
            spill!.Position = offset;
            spill.ReadExactly(block);
            Place(new MemoryStream(block));
        }

        batch.Tail.Position = 0;
        Place(batch.Tail);
    }

    private void Place(MemoryStream block)
    {
        using var reader = new BinaryReader(block, Terminal.Utf8);
        while (block.Position < block.Length)
        {
            loaded[reader.ReadInt32()] = LogRow.Read(reader);
        }
    }

    private sealed record Batch
    {
        public BinaryWriter Writer { get; } = new(new MemoryStream(), Terminal.Utf8);

        public MemoryStream Tail => (MemoryStream)Writer.BaseStream;

        public List<(long Offset, int Length)> Blocks { get; } = [];
    }
}
