using static Ktd.Functional.ModelParts;

namespace Ktd.Functional;

/// <summary>A basis within a fitted model: its recipe, scalings, text values, table, actions and any selected terms.</summary>
internal static class BasisCodec
{
    public static void Write(BinaryWriter writer, Basis basis)
    {
        WriteText(writer, basis.Spec.ToString());
        WriteList(writer, basis.Scalings.All, scaling =>
        {
            KalmanStateCodec.WriteNumbers(writer, [scaling.Mean, scaling.Deviation, scaling.Range.Min, scaling.Range.Max]);
            WriteList(writer, scaling.Knots.All, writer.Write);
        });
        WriteList(writer, basis.Levels.All, levels => WriteList(writer, levels.All, level => WriteText(writer, level)));
        WriteList(writer, basis.Table.All, state => WriteObservation(writer, state));
        WriteList(writer, basis.Actions.All, action => WriteText(writer, action));
        if (basis.Family.IsSelected)
        {
            TermCodec.Write(writer, basis.Terms!);
        }
    }

    public static Basis Read(SnapshotReader reader, Schema schema)
    {
        var basis = new Basis(
            FeatureSpec.Parse(ReadText(reader)),
            schema,
            ReadList(reader, () => ReadScaling(reader)),
            ReadList(reader, () => new Items<string>(ReadList(reader, () => ReadText(reader)))),
            ReadList(reader, () => ReadObservation(reader, schema)),
            ReadList(reader, () => ReadText(reader)));
        basis = basis.Family.IsSelected ? basis with { Terms = TermCodec.Read(reader) } : basis;
        Expect(basis.Family.IsWellFormed(basis), "its features do not fit its columns");
        Expect(IsInOrder(basis), "its states, text values or knots are out of order");
        ModelSize.Checked(basis.Size, "features");
        return basis;
    }

    private static Scaling ReadScaling(SnapshotReader reader) =>
        new(reader.Number(), reader.Positive(), new(reader.Number(), reader.Number()), ReadList(reader, reader.Number));

    private static bool IsInOrder(Basis basis) =>
        Rises(basis.Table.All, Observation.Order)
        && basis.Levels.All.All(levels => Rises(levels.All, StringComparer.Ordinal))
        && basis.Scalings.All.All(scaling => scaling.Knots.Count != 1 && Rises(scaling.Knots.All, Comparer<double>.Default));

    private static bool Rises<TItem>(TItem[] items, IComparer<TItem> order) =>
        items.Zip(items.Skip(1), order.Compare).All(sign => sign < 0);
}
