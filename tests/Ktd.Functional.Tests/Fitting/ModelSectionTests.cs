using System.Buffers.Binary;
using System.Security.Cryptography;
using static Ktd.Functional.Tests.Fitting.Logs;

namespace Ktd.Functional.Tests.Fitting;

/// <summary>Format version 2, in which sections follow a model.</summary>
public class ModelSectionTests
{
    private static readonly byte[] Saved =
        File.ReadAllBytes(Path.Combine(AppContext.BaseDirectory, "Fixtures", "fitting", "weights-donors-gaps.v2.snapshot"));

    [Fact]
    public void A_saved_model_keeps_its_weight_its_donors_and_its_gaps()
    {
        var model = Snapshot.Load<FittedModel>(Saved);

        Assert.Equal(Mixed, model.Columns);
        Assert.Equal((4, 26.0), (model.Steps, model.State.Totals.Weight));
        Assert.Equal(10, Assert.Single(model.Content.Donors.All).Weight);
        Assert.Equal(7, model.Predict(Observation.Of([double.NaN], ["pro"])).Value, 1e-4);
        Assert.Equal(3 + 5, model.Predict(Observation.Of([1], ["trial"])).Value, 1e-4);
        Assert.Equal(Saved, Snapshot.Save(model));
    }

    [Fact]
    public void A_saved_lspi_model_keeps_its_weights_for_a_resume()
    {
        // It has learned one step from a that earned 1, with a weight of 3.
        var bytes = File.ReadAllBytes(Path.Combine(AppContext.BaseDirectory, "Fixtures", "fitting", "weighted-lspi.v2.snapshot"));
        var model = Snapshot.Load<FittedModel>(bytes);
        var state = Observation.Of("a");
        Transition<Observation, string>[] later = [new(state, "go", 5, state, Ending.Terminated)];

        var resumed = model.Resume(TransitionLog.Of(model.Columns, later));

        Assert.Equal(((3 * 1) + 5) / 4.0, resumed.Predict(state).Value, 1e-5);
        Assert.Equal(bytes, Snapshot.Save(model));
    }

    [Fact]
    public void A_model_that_needs_no_section_is_still_version_1()
    {
        var plain = FittedModel.Fit(new() { Discount = 0.9, Algorithm = Algorithm.Lstd, Features = FeatureSpec.Tabular }, Corridor(50));

        Assert.Equal((1, 2), (Snapshot.Save(plain)[8], Saved[8]));
    }

    [Fact]
    public void A_section_from_a_later_release_is_refused()
    {
        byte[] content = [.. Saved[..^SHA256.HashSizeInBytes], 0xFF, 0x7F, .. new byte[sizeof(long)]];
        BinaryPrimitives.WriteInt64LittleEndian(content.AsSpan(12), content.Length - 20);

        Refuses("a section numbered 32767", () => Snapshot.Load<FittedModel>(Sealed(content)));
    }

    [Fact]
    public void Damage_to_the_sections_behind_a_valid_checksum_is_refused_or_harmless()
    {
        var month = TransitionLog.OfSteps(Mixed, [new TimeStep<Observation>(Observation.Of([1], ["trial"]), 3, Ending.Truncated)]);
        var refused = 0;
        for (var fromEnd = 1; fromEnd <= 230; fromEnd++)
        {
            var content = Saved[..^SHA256.HashSizeInBytes];
            content[^fromEnd] ^= 0x81;
            try
            {
                var prediction = Snapshot.Load<FittedModel>(Sealed(content)).Resume(month).Predict(Observation.Of([1], ["trial"]));
                Assert.True(double.IsFinite(prediction.Value + prediction.Lower + prediction.Upper));
            }
            catch (KtdException)
            {
                refused++;
            }
        }

        Assert.InRange(refused, 50, 200);
    }

    private static byte[] Sealed(byte[] content) => [.. content, .. SHA256.HashData(content)];
}
