using static Ktd.Functional.ModelParts;

namespace Ktd.Functional;

/// <summary>The number columns that had missing cells, and what stands in. The model's last columns are their indicators.</summary>
internal sealed class GapSection : IModelSection
{
    public ushort Tag => 10;

    public bool IsNeededBy(ModelContent model) => model.Gaps.Count > 0;

    public void Write(BinaryWriter writer, ModelContent model) => WriteList(writer, model.Gaps.All, gap =>
    {
        writer.Write((long)gap.Column);
        writer.Write(gap.Fill);
    });

    public ModelContent Read(SnapshotReader reader, ModelContent model)
    {
        var gaps = ReadList(reader, () => new Gap((int)Math.Min(reader.Count(), int.MaxValue), reader.Number()));
        var schema = model.State.Plan.Schema;
        var given = schema.NumberNames.Count - gaps.Length;
        var hasIndicators = schema.Columns.All.TakeLast(gaps.Length).All(column => column.Kind == ColumnKind.Number);
        Expect(hasIndicators && gaps.All(gap => gap.Column < given), "its missing numbers do not fit its columns");
        return model with { Gaps = gaps };
    }
}
