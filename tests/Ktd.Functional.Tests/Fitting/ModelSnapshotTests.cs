using System.Security.Cryptography;
using static Ktd.Functional.Tests.Fitting.Logs;

namespace Ktd.Functional.Tests.Fitting;

public class ModelSnapshotTests
{
    private static readonly byte[] Version1 =
        File.ReadAllBytes(Path.Combine(AppContext.BaseDirectory, "Fixtures", "fitting", "model.v1.snapshot"));

    [Fact]
    public void A_version_1_model_loads_with_its_values()
    {
        var model = Snapshot.Load<FittedModel>(Version1);
        var prediction = model.Predict(Observation.Of([2], ["basic"]));

        Assert.Equal((Algorithm.XktdV, FeatureSpec.Spline(3)), (model.Options.Algorithm, model.Options.Features));
        Assert.Equal((0.9, 0.5, 20), (model.Options.Discount, model.Options.Lambda, model.Options.PriorMean));
        Assert.Equal(Mixed, model.Columns);
        Assert.Equal((40, "révenue"), (model.Steps, model.Notes["reward"]));
        Assert.Equal(69.6150271504, prediction.Value, 1e-9);
        Assert.Equal(0.565909099815, prediction.Std, 1e-9);
        Assert.Equal(67.31433823, prediction.Lower, 1e-6);
        Assert.Equal(Version1, Snapshot.Save(model));
    }

    [Fact]
    public void Damage_behind_a_valid_checksum_is_refused_or_harmless()
    {
        var random = new Random(1);
        var refused = 0;
        for (var trial = 0; trial < 1500; trial++)
        {
            byte[] bytes = [.. Version1];
            bytes[random.Next(20, bytes.Length - SHA256.HashSizeInBytes)] ^= (byte)(1 << random.Next(8));
            SHA256.HashData(bytes.AsSpan(..^SHA256.HashSizeInBytes)).CopyTo(bytes.AsSpan(^SHA256.HashSizeInBytes..));
            try
            {
                var prediction = Snapshot.Load<FittedModel>(bytes).Predict(Observation.Of([2], ["basic"]));
                double[] numbers = [prediction.Value, prediction.Std, prediction.Lower, prediction.Upper];
                Assert.All(numbers, number => Assert.True(double.IsFinite(number)));
            }
            catch (KtdException)
            {
                refused++;
            }
        }

        Assert.InRange(refused, 50, 1400);
    }
}
