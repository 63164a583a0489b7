using System.Buffers.Binary;

namespace Ktd.Functional;

/// <summary>What the times of a model's rows meant, and which rows of which episodes it has learned.</summary>
internal sealed class HistorySection : IModelSection
{
    public ushort Tag => 60;

    public bool IsNeededBy(ModelContent model) => model.History != History.None;

    public void Write(BinaryWriter writer, ModelContent model)
    {
        var (timing, marks, limit) = model.History;
        Array.ForEach([timing.HasTime, timing.HasDates, timing.HasTenure], writer.Write);
        WriteLength(writer, timing.Per);
        WriteLength(writer, timing.Every);
        writer.Write(timing.Until is not null);
        writer.Write(timing.Until ?? 0);
        writer.Write((long)timing.AddedColumns);
        writer.Write(limit);
        writer.Write((long)marks.Count);
        foreach (var mark in marks.All)
        {
            writer.Write(mark.Name);
            writer.Write(mark.Digest);
            writer.Write(mark.WentOn);
            if (timing.PlacesRows)
            {
                writer.Write(mark.From);
                writer.Write(mark.Through);
            }
        }
    }

    public ModelContent Read(SnapshotReader reader, ModelContent model)
    {
        var timing = ReadTiming(reader, model.Imputation().Given.Columns.Count);
        var limit = Whole(reader);
        var count = reader.Count();
        ModelParts.Expect(count <= History.MostMarks, "it marks too many episodes");
        var marks = new EpisodeMark[count];
        for (var i = 0; i < marks.Length; i++)
        {
            marks[i] = new(Whole(reader), 0, 0, BinaryPrimitives.ReadInt32LittleEndian(reader.Take(sizeof(int))), reader.Flag());
            marks[i] = timing.PlacesRows ? marks[i] with { From = reader.Number(), Through = reader.Number() } : marks[i];
            ModelParts.Expect(i == 0 || marks[i].Name > marks[i - 1].Name, "its episodes are out of order");
        }

        return model with { History = new(timing, marks, limit) };
    }

    private static long Whole(SnapshotReader reader) => BinaryPrimitives.ReadInt64LittleEndian(reader.Take(sizeof(long)));

    private static Timing ReadTiming(SnapshotReader reader, int columns)
    {
        try
        {
            var timing = new Timing
            {
                HasTime = reader.Flag(),
                HasDates = reader.Flag(),
                HasTenure = reader.Flag(),
                Per = ReadLength(reader),
                Every = ReadLength(reader),
                Until = (reader.Flag(), reader.Number()) is (true, var until) ? until : null,
            };
            var added = reader.Count();
            ModelParts.Expect(added <= columns, "it adds more columns than it has");
            return timing.Checked() with { AddedColumns = (int)added };
        }
        catch (KtdException failure) when (failure.Kind == ErrorKind.InvalidSetting)
        {
            throw SnapshotReader.Malformed("its units of time make no sense");
        }
    }

    private static void WriteLength(BinaryWriter writer, TimeLength? length)
    {
        writer.Write(length is not null);
        if (length is not null)
        {
            writer.Write((byte)length.Scale);
            writer.Write(length.Length);
        }
    }

    private static TimeLength? ReadLength(SnapshotReader reader)
    {
        if (!reader.Flag())
        {
            return null;
        }

        var scale = (TimeScale)reader.Take(1)[0];
        ModelParts.Expect(Enum.IsDefined(scale), "a unit of time is of no known kind");
        return new(scale, reader.Number());
    }
}
