using System.Runtime.InteropServices;
using System.Text;

namespace Ktd.Functional.Cli;

/// <summary>The container of an .xls file: a small file system, in which a table gives each sector's successor.</summary>
internal sealed class CompoundDocument
{
    private const int SectorShiftAt = 30;
    private const int DirectoryAt = 48;
    private const int MiniTableAt = 60;
    private const int MoreTableSectorsAt = 68;
    private const int EntryLength = 128;
    private const int EntryStartAt = 116;
    private const int EntrySizeAt = 120;
    private const int MiniSectorLength = 64;
    private const int ShortestOrdinaryStream = 4096;
    private readonly ReadOnlyMemory<byte> sectors;
    private readonly int sectorLength;
    private readonly int[] table;
    private readonly byte[] file;

    public CompoundDocument(byte[] file)
    {
        this.file = file;
        sectorLength = 1 << file[SectorShiftAt];
        sectors = file.AsMemory(sectorLength);

        // The header lists the table's first 109 sectors. Each further list ends with the sector of the next.
        var tableSectors = Integers(file.AsSpan(76..512)).ToList();
        for (var next = BitConverter.ToInt32(file, MoreTableSectorsAt); next >= 0 && tableSectors.Count < file.Length / 4;)
        {
            var listed = Integers(Sector(sectors, next, sectorLength));
            tableSectors.AddRange(listed[..^1]);
            next = listed[^1];
        }

        table = [.. tableSectors.TakeWhile(sector => sector >= 0).SelectMany(sector => Integers(Sector(sectors, sector, sectorLength)))];
    }

    /// <summary>The first stream that has one of these names; empty if there is none.</summary>
    public byte[] Read(params string[] names)
    {
        var entries = Chain(BitConverter.ToInt32(file, DirectoryAt)).Chunk(EntryLength).ToList();
        if (entries.Find(entry => names.Contains(Name(entry), StringComparer.OrdinalIgnoreCase)) is not { } found)
        {
            return [];
        }

        var start = BitConverter.ToInt32(found, EntryStartAt);
        if (BitConverter.ToInt32(found, EntrySizeAt) >= ShortestOrdinaryStream)
        {
            return Chain(start);
        }

        // A short stream lies in small sectors, inside the first entry's stream.
        var miniSectors = Chain(BitConverter.ToInt32(entries[0], EntryStartAt));
        var miniTable = Integers(Chain(BitConverter.ToInt32(file, MiniTableAt)));
        return Chain(start, miniTable, miniSectors, MiniSectorLength);
    }

    private static string Name(byte[] entry) => Encoding.Unicode.GetString(entry, 0, 64).Split('\0')[0];

    private static int[] Integers(ReadOnlySpan<byte> bytes) => MemoryMarshal.Cast<byte, int>(bytes).ToArray();

    private static ReadOnlySpan<byte> Sector(ReadOnlyMemory<byte> all, int index, int length)
    {
        var rest = all.Span[checked(index * length)..];
        return rest[..Math.Min(length, rest.Length)];
    }

    private static byte[] Chain(int start, int[] successors, ReadOnlyMemory<byte> all, int length)
    {
        using var content = new MemoryStream();
        for (var (sector, count) = (start, 0); sector >= 0 && count < successors.Length; sector = successors[sector], count++)
        {
            content.Write(Sector(all, sector, length));
        }

        return content.ToArray();
    }

    private byte[] Chain(int start) => Chain(start, table, sectors, sectorLength);
}
