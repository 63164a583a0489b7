namespace Ktd.Functional.Tests.Snapshots;

using Ktd.Functional.Tests.Core;

/// <summary>The fitted fixtures saw one-step episodes, in which these four states earn 1, 2, 3 and 7.</summary>
public class SparseSnapshotTests
{
    private static readonly Observation[] States =
        [Observation.Of("a", "n"), Observation.Of("a", "s"), Observation.Of("b", "n"), Observation.Of("b", "s")];

    [Fact]
    public void A_saved_sparse_model_opens_and_keeps_its_bytes()
    {
        var model = Snapshot.Load<FittedModel>(Fixture("fitting", "sparse"));

        Close.To([1, 2, 3, 7], States.Select(state => model.Predict(state).Value), 1e-5);
        Assert.Equal(Fixture("fitting", "sparse"), Snapshot.Save(model));
    }

    /// <summary>The values are the best sum of one effect for each column.</summary>
    [Fact]
    public void A_saved_hashed_model_finds_its_parameters()
    {
        var model = Snapshot.Load<FittedModel>(Fixture("fitting", "hashed"));

        Close.To([0.25, 2.75, 3.75, 6.25], States.Select(state => model.Predict(state).Value), 1e-5);
    }

    [Fact]
    public void Lspi_saves_a_discount_and_a_weight()
    {
        var learner = Learner.Lspi(Features.Tabular(2).PerAction([0, 1]), new() { Discount = 0.9 });
        var state = learner.Fold([new(0, 1, 2, 1) { Discount = 0.5, Weight = 3 }, new(1, 0, 4, 1, Ending.Terminated)]);

        Assert.Equal(state, Snapshot.Load<LspiState>(Fixture("summaries", "lspi-general")));
        Assert.Equal(Fixture("summaries", "lspi-general"), Snapshot.Save(state));
    }

    [Fact]
    public void A_damaged_sparse_model_is_refused_or_answers()
    {
        var bytes = Fixture("fitting", "sparse");
        var payload = bytes[20..^32];
        var refusals = 0;
        for (var i = 0; i < payload.Length; i += 3)
        {
            byte[] damaged = [.. payload[..i], (byte)(payload[i] ^ 0x41), .. payload[(i + 1)..]];
            var resealed = Envelope.Seal(33, writer => writer.Write(damaged), BitConverter.ToUInt16(bytes, 8));
            var failure = Record.Exception(() => FittedModel.Merge(Snapshot.Load<FittedModel>(resealed)));

            Assert.True(failure is null or KtdException, $"Byte {i}: {failure}");
            refusals += failure is null ? 0 : 1;
        }

        Assert.InRange(refusals, 50, payload.Length);
    }

    private static byte[] Fixture(string folder, string name) =>
        File.ReadAllBytes(Path.Combine(AppContext.BaseDirectory, "Fixtures", folder, $"{name}.v1.snapshot"));
}
