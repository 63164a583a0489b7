using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Ktd.Functional;

internal readonly record struct SortKey(long First, long Second, long Third)
{
    /// <summary>A whole number that sorts as this one does.</summary>
    public static long Rank(double value)
    {
        var bits = BitConverter.DoubleToInt64Bits(value + 0.0);
        return bits < 0 ? bits ^ long.MaxValue : bits;
    }

    public int Compare(in SortKey other)
    {
        if (First != other.First)
        {
            return First < other.First ? -1 : 1;
        }

        return Second != other.Second ? Second.CompareTo(other.Second) : Third.CompareTo(other.Third);
    }
}

/// <summary>A stable merge sort of records of bytes, which holds one run at a time and one block of each of the others.</summary>
internal sealed class ExternalSort(Scratch scratch)
{
    private const int BlockBytes = 48 << 10;

    private static readonly int EntryBytes = Unsafe.SizeOf<Entry>();

    private readonly List<List<ScratchBlock>> runs = [];
    private ArrayBufferWriter<byte> records = new();
    private List<Entry> entries = [];

    public void Add(SortKey key, ReadOnlySpan<byte> record)
    {
        if (entries.Count > 0 && records.WrittenCount + record.Length + ((long)entries.Count * EntryBytes) > scratch.RunBytes)
        {
            WriteRun(scratch);
        }

        entries.Add(new(key, records.WrittenCount, record.Length));
        records.Write(record);
    }

    /// <summary>Call after the last record. A sort that fits in one run never touches the scratch stream.</summary>
    public void Finish()
    {
        WriteRun(runs.Count == 0 ? Scratch.InMemory : scratch);
        records = new();
        entries = [];
    }

    /// <summary>The records in order. Each lasts until the next. Several threads may read at once.</summary>
    public IEnumerable<(SortKey Key, ReadOnlyMemory<byte> Record)> Read()
    {
        var readers = runs.ConvertAll(blocks => new RunReader(scratch, blocks));
        var heads = new PriorityQueue<int, Entry>();
        for (var run = 0; run < readers.Count; run++)
        {
            if (readers[run].MoveNext())
            {
                heads.Enqueue(run, new(readers[run].Key, run, 0));
            }
        }

        while (heads.TryPeek(out var run, out _))
        {
            var reader = readers[run];
            yield return (reader.Key, reader.Record);
            _ = reader.MoveNext() ? heads.DequeueEnqueue(run, new(reader.Key, run, 0)) : heads.Dequeue();
        }
    }

    private void WriteRun(Scratch target)
    {
        var ordered = CollectionsMarshal.AsSpan(entries);
        ordered.Sort();
        var blocks = new List<ScratchBlock>();
        var block = new ArrayBufferWriter<byte>();
        for (var i = 0; i < ordered.Length; i++)
        {
            block.Write(MemoryMarshal.AsBytes(ordered.Slice(i, 1)));
            block.Write(records.WrittenSpan.Slice(ordered[i].Position, ordered[i].Length));
            if (block.WrittenCount >= BlockBytes || i == ordered.Length - 1)
            {
                blocks.Add(target.Put(block.WrittenSpan));
                block.ResetWrittenCount();
            }
        }

        runs.Add(blocks);
        entries.Clear();
        records.ResetWrittenCount();
    }

    /// <summary>A record's key and place. Of equal keys, the one that was added first has the lower position.</summary>
    private readonly record struct Entry(SortKey Key, int Position, int Length) : IComparable<Entry>
    {
        public int CompareTo(Entry other) => Key.Compare(other.Key) is not 0 and var order ? order : Position - other.Position;
    }

    private sealed class RunReader(Scratch scratch, List<ScratchBlock> blocks)
    {
        private byte[] buffer = [];
        private ReadOnlyMemory<byte> rest;
        private int nextBlock;

        public SortKey Key { get; private set; }

        public ReadOnlyMemory<byte> Record { get; private set; }

        public bool MoveNext()
        {
            if (rest.IsEmpty)
            {
                if (nextBlock == blocks.Count)
                {
                    return false;
                }

                rest = scratch.Get(blocks[nextBlock++], ref buffer);
            }

            var entry = MemoryMarshal.Read<Entry>(rest.Span);
            Key = entry.Key;
            Record = rest.Slice(EntryBytes, entry.Length);
            rest = rest[(EntryBytes + entry.Length)..];
            return true;
        }
    }
}
