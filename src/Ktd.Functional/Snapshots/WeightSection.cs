namespace Ktd.Functional;

/// <summary>The total weight of a model's transitions, where that is not their number.</summary>
internal sealed class WeightSection : IModelSection
{
    public ushort Tag => 8;

    public bool IsNeededBy(ModelContent model) => model.State.Totals.Weight != model.State.Totals.Steps;

    public void Write(BinaryWriter writer, ModelContent model) => writer.Write(model.State.Totals.Weight);

    public ModelContent Read(SnapshotReader reader, ModelContent model) =>
        model with { State = model.State with { Totals = model.State.Totals with { Weight = reader.Positive() } } };
}
