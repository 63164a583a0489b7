using System.Buffers.Binary;
using static Ktd.Functional.ModelParts;

namespace Ktd.Functional;

/// <summary>A fitted model's plan: its options, columns, features and unit.</summary>
internal static class FitPlanCodec
{
    public static void Write(BinaryWriter writer, FitPlan plan)
    {
        var (spread, alpha, beta, kappa) = plan.Transform.Parts;
        writer.Write((long)plan.Algorithm.Algorithm);
        WriteText(writer, plan.Basis.Spec.ToString());
        writer.Write((long)plan.MinCount);
        writer.Write(plan.Seed);
        KalmanStateCodec.WriteNumbers(writer, [plan.Discount, plan.PriorMean, spread ?? 0, alpha, beta, kappa]);
        var options = plan.ToOptions();
        double?[] optional =
            [options.PriorVariance, options.NoiseVariance, options.Lambda, options.Eta, options.ProcessNoise, options.LearningRate];
        foreach (var setting in optional)
        {
            writer.Write(setting is not null);
            writer.Write(setting ?? 0);
        }

        WriteList(writer, plan.Schema.Columns.All, column =>
        {
            WriteText(writer, column.Name);
            writer.Write(column.Kind == ColumnKind.Text);
        });
        BasisCodec.Write(writer, plan.Basis);
        writer.Write(plan.Unit);
    }

    public static FitPlan Read(SnapshotReader reader)
    {
        var options = ReadOptions(reader);
        var schema = new Schema(ReadList(reader, () => new Column(ReadText(reader), reader.Flag() ? ColumnKind.Text : ColumnKind.Number)));
        var basis = BasisCodec.Read(reader, schema);
        Expect(basis.Spec == options.Features, "its features do not fit its options");
        Expect(basis.Actions.Count > 0 == options.Algorithm.UsesActions(), "its actions do not fit its algorithm");
        return Planner.Complete(options, basis, unit: reader.Positive());
    }

    private static FitOptions ReadOptions(SnapshotReader reader)
    {
        double? Optional() => (reader.Flag(), reader.Number()) is (true, var number) ? number : null;
        var options = new FitOptions
        {
            Algorithm = ReadCase<Algorithm>(reader),
            Features = FeatureSpec.Parse(ReadText(reader)),
            MinCount = (int)Math.Min(reader.Count(), int.MaxValue),
            Seed = BinaryPrimitives.ReadInt64LittleEndian(reader.Take(sizeof(long))),
            Discount = reader.Number(),
            PriorMean = reader.Number(),
            Transform = reader.Numbers(4, 4) is var parts && parts[0] > 0
                ? UnscentedTransform.WithSpread(parts[0])
                : UnscentedTransform.Scaled(parts[1], parts[2], parts[3]),
            PriorVariance = Optional(),
            NoiseVariance = Optional(),
            Lambda = Optional(),
            Eta = Optional(),
            ProcessNoise = Optional(),
            LearningRate = Optional(),
        };
        options.ThrowIfInvalid();
        Expect(options.Algorithm != Algorithm.Auto, "it names no algorithm");
        return options;
    }
}
