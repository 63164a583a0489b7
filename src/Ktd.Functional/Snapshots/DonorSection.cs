using static Ktd.Functional.ModelParts;

namespace Ktd.Functional;

/// <summary>The moves that a model keeps for the last rows of later logs.</summary>
internal sealed class DonorSection : IModelSection
{
    public ushort Tag => 9;

    public bool IsNeededBy(ModelContent model) => model.Donors.Count > 0;

    public void Write(BinaryWriter writer, ModelContent model) => WriteList(writer, model.Donors.All, donor =>
    {
        var move = donor.Move;
        WriteObservation(writer, move.State);
        WriteText(writer, move.Action);
        WriteObservation(writer, move.NextState);
        WriteText(writer, move.NextAction);
        writer.Write(move.Discount is not null);
        KalmanStateCodec.WriteNumbers(writer, [move.Discount ?? 0, donor.Weight, donor.Uses]);
    });

    public ModelContent Read(SnapshotReader reader, ModelContent model) =>
        model with { Donors = ReadList(reader, () => ReadDonor(reader, model.State.Plan.Basis)) };

    private static Donor ReadDonor(SnapshotReader reader, Basis basis)
    {
        double? Discount() => (reader.Flag(), reader.Number()) is (true, var number) ? number : null;
        Observation State() => ReadObservation(reader, basis.Schema);
        var donor = new Donor(new(State(), ReadText(reader), State(), ReadText(reader), Discount()), reader.Positive(), reader.Number());
        var actions = basis.Actions.All.DefaultIfEmpty(TransitionLog.NoAction);
        Expect(actions.Contains(donor.Move.NextAction), "a move has an unknown action");
        Expect(donor is { Uses: >= 0, Move.Discount: null or (>= 0 and <= 1) }, "a move has a discount or a count that is out of range");
        return donor;
    }
}
