using static Ktd.Functional.ModelParts;

namespace Ktd.Functional;

/// <summary>What a model remembers of an episode's past. The last of its given columns are the numbers that this adds.</summary>
internal sealed class MemorySection : IModelSection
{
    public ushort Tag => 72;

    public bool IsNeededBy(ModelContent model) => model.Memory is not null;

    public void Write(BinaryWriter writer, ModelContent model)
    {
        var plan = model.Memory!.Plan;
        WriteList(writer, plan.Spec.HalfLives, writer.Write);
        WriteList(writer, plan.Averaged.All, cell => writer.Write((long)cell));
        writer.Write((long)plan.Rewards);
        writer.Write(plan.HasAge);
    }

    public ModelContent Read(SnapshotReader reader, ModelContent model)
    {
        var spec = SpecOf(ReadList(reader, reader.Number));
        var averaged = ReadList(reader, () => (int)Math.Min(reader.Count(), int.MaxValue));
        var added = model.History.Timing.AddedColumns;
        var width = model.Imputation().Given.NumberNames.Count - added;
        var plan = new MemoryPlan(spec, width, averaged, ReadCase<PastRewards>(reader), reader.Flag());
        Expect(width >= 0 && plan.Added == added && averaged.All(cell => cell < width), "its memory does not fit its columns");
        return model with { Memory = new(plan) };
    }

    private static MemorySpec SpecOf(double[] halfLives)
    {
        try
        {
            return MemorySpec.Of(halfLives);
        }
        catch (KtdException)
        {
            throw SnapshotReader.Malformed("its half-lives make no sense");
        }
    }
}
