using static Ktd.Functional.ModelParts;

namespace Ktd.Functional;

/// <summary>
/// LSPI's transitions, where some have a discount, a weight or several next states. The version 1 payload has no room for those, and
/// then holds a state with no transitions.
/// </summary>
internal sealed class LspiSection : IModelSection
{
    private static readonly LspiStateCodec General = new(isGeneral: true);

    public ushort Tag => 11;

    /// <summary>What the version 1 payload holds of a state.</summary>
    public static LspiState InPayload(LspiState state) => IsPlain(state) ? state : new(state.Settings, [], steps: 0);

    public bool IsNeededBy(ModelContent model) => model.State.Solution is LspiSolution solution && !IsPlain(solution.Lspi);

    public void Write(BinaryWriter writer, ModelContent model) => General.Write(writer, (LspiState)model.State.Solution.State);

    public ModelContent Read(SnapshotReader reader, ModelContent model)
    {
        var (state, saved) = (General.Read(reader), model.State.Solution);
        Expect(saved is LspiSolution { Lspi.Settings: var settings } && settings == state.Settings, "its transitions are not its LSPI's");
        return model with { State = model.State with { Solution = new LspiSolution(state, saved.Parameters) } };
    }

    private static bool IsPlain(LspiState state) => new LspiStateCodec().CanWrite(state);
}
