using static Ktd.Functional.ModelParts;

namespace Ktd.Functional;

/// <summary>The columns, gaps and actions, a table's states or else the features and the tree, the tries, values and notes.</summary>
internal sealed class ImprovedPolicyCodec : ISnapshotCodec<ImprovedPolicy>
{
    private const ushort PolicyKind = 48;

    public ushort Kind => PolicyKind;

    public string Description => "an improved policy";

    /// <summary>Whether a snapshot's header names this kind. Loading it checks the rest.</summary>
    public static bool IsKindOf(ReadOnlySpan<byte> snapshot) => Envelope.KindOf(snapshot) == PolicyKind;

    public void Write(BinaryWriter writer, ImprovedPolicy state)
    {
        var (support, basis, level, parameters) = state.Learned;
        WriteList(writer, state.Columns, column =>
        {
            WriteText(writer, column.Name);
            writer.Write(column.Kind == ColumnKind.Text);
        });
        WriteList(writer, state.Imputation.Gaps.All, gap =>
        {
            writer.Write((long)gap.Column);
            writer.Write(gap.Fill);
        });
        WriteList(writer, support.Actions.All, action => WriteText(writer, action));
        writer.Write(basis is null);
        if (basis is null)
        {
            WriteList(writer, ((StateRegions)support.Regions).States, observation => WriteObservation(writer, observation));
        }
        else
        {
            BasisCodec.Write(writer, basis);
            WriteList(writer, ((RegionTree)support.Regions).Branches.All, branch => WriteBranch(writer, branch));
        }

        WriteList(writer, support.Counts.All, count => writer.Write((long)count));
        WriteList(writer, parameters.All, writer.Write);
        writer.Write(level);
        WriteList(writer, state.Notes, note => Array.ForEach([note.Key, note.Value], text => WriteText(writer, text)));
    }

    public ImprovedPolicy Read(SnapshotReader reader)
    {
        try
        {
            Column ReadColumn() => new(ReadText(reader), reader.Flag() ? ColumnKind.Text : ColumnKind.Number);
            var given = new Schema(ReadList(reader, ReadColumn));
            var gaps = ReadList(reader, () => new Gap(Small(reader), reader.Number()));
            Expect(Array.TrueForAll(gaps, gap => gap.Column < given.NumberNames.Count), "a gap is in no column");
            var learned = ReadLearned(reader, new Imputation(given, gaps).Filled);
            var notes = ReadList(reader, () => KeyValuePair.Create(ReadText(reader), ReadText(reader)));
            return new(learned, given, gaps, notes.DistinctBy(note => note.Key));
        }
        catch (KtdException failure) when (failure.Kind != ErrorKind.InvalidSnapshot)
        {
            throw SnapshotReader.Malformed(failure.Message.TrimEnd('.'));
        }
    }

    private static LearnedPolicy ReadLearned(SnapshotReader reader, Schema schema)
    {
        var actions = ReadList(reader, () => ReadText(reader));
        Expect(actions.Length > 0 && actions.Distinct().Count() == actions.Length, "its actions are missing or repeated");
        var basis = reader.Flag() ? null : BasisCodec.Read(reader, schema);
        Expect(basis is null or { Actions.Count: 0, Spec.IsNetwork: false }, "its features are not linear features of a state");
        StateRegions ReadTable() => new(ReadList(reader, () => ReadObservation(reader, schema)));
        Regions regions = basis is null ? ReadTable() : ReadTree(reader, schema);

        var counts = ReadList(reader, () => Small(reader));
        var parameters = ReadList(reader, reader.Number);
        Expect(counts.Length == (long)regions.Count * actions.Length, "its tries do not fit its regions");
        Expect(counts.Sum(count => (long)count) <= int.MaxValue, "it has too many tries");
        Expect(parameters.Length == (basis?.Size ?? regions.Count) * actions.Length, "its values do not fit its features");
        return new(new(regions, actions, counts), basis, reader.Number(), parameters);
    }

    /// <summary>A child is written as twice its branch's number, or as twice its region's plus one.</summary>
    private static void WriteBranch(BinaryWriter writer, Branch branch)
    {
        var (column, threshold, value) = branch.Question;
        writer.Write((long)column);
        writer.Write(threshold);
        WriteList(writer, value is null ? [] : new[] { value }, text => WriteText(writer, text));
        Array.ForEach([branch.No, branch.Yes], child => writer.Write(child >= 0 ? 2L * child : (2L * ~child) + 1));
    }

    private static RegionTree ReadTree(SnapshotReader reader, Schema schema)
    {
        var branches = ReadList(reader, () => new Branch(ReadQuestion(), ReadChild(), ReadChild()));
        bool IsChild(int child, int parent) => child >= 0 ? child > parent && child < branches.Length : ~child <= branches.Length;
        var leadsOn = branches.Index().All(entry => IsChild(entry.Item.No, entry.Index) && IsChild(entry.Item.Yes, entry.Index));
        Expect(leadsOn, "a branch of its tree leads nowhere");
        return new(branches);

        Question ReadQuestion()
        {
            var question = new Question(Small(reader), reader.Number(), ReadList(reader, () => ReadText(reader)).FirstOrDefault());
            Expect(question.Column < (question.Value is null ? schema.NumberNames : schema.TextNames).Count, "its tree asks of no column");
            return question;
        }

        int ReadChild() => Math.DivRem(Small(reader), 2) is var (number, isRegion) && isRegion == 1 ? ~number : number;
    }

    private static int Small(SnapshotReader reader) =>
        reader.Count() is <= int.MaxValue and var count ? (int)count : throw SnapshotReader.Malformed("a count is out of range");
}
