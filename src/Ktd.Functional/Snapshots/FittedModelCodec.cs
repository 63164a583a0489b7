using static Ktd.Functional.ModelParts;

namespace Ktd.Functional;

/// <summary>The plan, the learner's state, the intervals' sums, the totals, the choices, warnings and notes, and sections.</summary>
/// <param name="isSparse">Whether the learner's state and the intervals' sums are those of a sparse fit.</param>
internal sealed class FittedModelCodec(bool isSparse = false) : ISnapshotCodec<FittedModel>
{
    public ushort Kind => isSparse ? (ushort)33 : (ushort)20;

    public string Description => "a fitted model";

    public bool CanWrite(FittedModel state) => state.State.Plan.IsSparse == isSparse;

    public ushort VersionOf(FittedModel state) => ModelSections.AreNeededBy(state.Content) ? Envelope.LatestVersion : Envelope.FirstVersion;

    public void Write(BinaryWriter writer, FittedModel state)
    {
        var content = state.Content;
        WriteState(writer, content.State);
        WriteList(writer, content.Choices.All, choice => WriteTexts(writer, choice.Setting, choice.Value, choice.Reason));
        WriteList(writer, content.Warnings.All, warning =>
        {
            writer.Write((long)warning.Kind);
            WriteText(writer, warning.Message);
        });
        WriteList(writer, content.Notes.All, note => WriteTexts(writer, note.Name, note.Text));
        ModelSections.Write(writer, content);
    }

    public FittedModel Read(SnapshotReader reader)
    {
        try
        {
            var state = ReadState(reader);
            var choices = ReadList(reader, () => new Choice(ReadText(reader), ReadText(reader), ReadText(reader)));
            var warnings = ReadList(reader, () => new FitWarning(ReadCase<WarningKind>(reader), ReadText(reader)));
            var notes = ReadList(reader, () => KeyValuePair.Create(ReadText(reader), ReadText(reader))).DistinctBy(note => note.Key);
            return new(ModelSections.Read(reader, new ModelContent(state, choices, warnings).WithNotes(notes)));
        }
        catch (KtdException failure) when (failure.Kind != ErrorKind.InvalidSnapshot)
        {
            throw SnapshotReader.Malformed(failure.Message.TrimEnd('.'));
        }
    }

    private static void WriteState(BinaryWriter writer, FitState state)
    {
        var (plan, totals) = (state.Plan, state.Totals);
        FitPlanCodec.Write(writer, plan);
        if (state is { Solution: SparseSolution solution, Evidence: SparseEvidence evidence })
        {
            SparseFitCodec.Write(writer, solution, evidence);
        }
        else
        {
            WriteSolution(writer, state.Solution);
            SandwichCodec.Write(writer, (SandwichSums)state.Evidence);
        }

        Array.ForEach(totals.Ranges.All, range => KalmanStateCodec.WriteNumbers(writer, [range.Min, range.Max]));
        writer.Write(totals.MeanReturn);
        writer.Write(totals.Steps);
        writer.Write(totals.Episodes);
        Observation[] openEnd = state.OpenEnd is { } end ? [end] : [];
        WriteList(writer, openEnd, observation => WriteObservation(writer, observation));
    }

    private FitState ReadState(SnapshotReader reader)
    {
        var plan = FitPlanCodec.Read(reader) with { IsSparse = isSparse };
        Expect(!isSparse || plan.Algorithm.Method == Method.Lstd, "its sparse sums do not fit its algorithm");
        (Solution solution, IntervalEvidence evidence) = isSparse
            ? SparseFitCodec.Read(reader, plan.Basis)
            : (ReadSolution(reader, plan.Algorithm.Method.StateType), SandwichCodec.Read(reader, plan.Schema));
        Expect(plan.Basis.Size == solution.Parameters.Count, "its features do not fit its parameters");
        Expect(evidence.Basis.Actions == plan.Basis.Actions && !evidence.Basis.Spec.IsNetwork, "its intervals do not fit its features");
        Expect(!plan.Basis.Spec.IsTable || evidence.Basis.Spec.IsTable, "its intervals do not fit its table");

        Bounds[] ranges = [.. plan.Schema.NumberNames.All.Select(_ => new Bounds(reader.Number(), reader.Number()))];
        var meanReturn = reader.Number();
        var steps = reader.Count();
        Expect(steps > 0, "it has no transitions");
        var totals = new LogTotals(ranges, meanReturn, steps, Weight: steps, Episodes: reader.Count());
        Observation? openEnd = ReadList(reader, () => ReadObservation(reader, plan.Schema)) is [var end] ? end : null;
        return new(plan, solution, evidence, totals, openEnd);
    }

    private static void WriteSolution(BinaryWriter writer, Solution solution)
    {
        switch (solution.State)
        {
            case KalmanState kalman:
                new KalmanStateCodec().Write(writer, kalman);
                break;
            case LstdState lstd:
                new LstdStateCodec().Write(writer, lstd);
                break;
            case TdState td:
                new TdStateCodec().Write(writer, td);
                break;
            default:
                new LspiStateCodec().Write(writer, LspiSection.InPayload((LspiState)solution.State));
                KalmanStateCodec.WriteNumbers(writer, solution.Parameters.All);
                break;
        }
    }

    private static Solution ReadSolution(SnapshotReader reader, Type stateType)
    {
        if (stateType == typeof(LspiState))
        {
            var lspi = new LspiStateCodec().Read(reader);
            return new LspiSolution(lspi, reader.Numbers(lspi.Settings.Dimension, lspi.Settings.Dimension));
        }

        if (stateType == typeof(LstdState))
        {
            return Solution.Of(new LstdStateCodec().Read(reader));
        }

        return Solution.Of(stateType == typeof(TdState) ? new TdStateCodec().Read(reader) : new KalmanStateCodec().Read(reader));
    }
}
