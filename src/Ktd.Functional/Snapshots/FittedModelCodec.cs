using static Ktd.Functional.ModelParts;

namespace Ktd.Functional;

/// <summary>The options, the basis, the learner's own state, the calibration, the counts, and then the choices, warnings and notes.</summary>
internal sealed class FittedModelCodec : ISnapshotCodec<FittedModel>
{
    public ushort Kind => 20;

    public string Description => "a fitted model";

    public void Write(BinaryWriter writer, FittedModel state)
    {
        var (blueprint, learnerState, parameters, calibration, ranges, constant, steps, episodes, openEnd) = state.Learned;
        WriteOptions(writer, blueprint.Options);
        WriteList(writer, blueprint.Basis.Schema.Columns.All, column =>
        {
            WriteText(writer, column.Name);
            writer.Write(column.Kind == ColumnKind.Text);
        });
        WriteBasis(writer, blueprint.Basis);
        writer.Write(blueprint.Unit);
        WriteState(writer, learnerState, parameters.All);
        WriteCalibration(writer, calibration);
        KalmanStateCodec.WriteNumbers(writer, [.. ranges.All.SelectMany(range => new[] { range.Min, range.Max }), constant]);
        writer.Write(steps);
        writer.Write(episodes);
        WriteList(writer, openEnd is { } end ? [end] : Array.Empty<Observation>(), observation => WriteObservation(writer, observation));
        WriteList(writer, state.Choices, choice => Array.ForEach([choice.Setting, choice.Value, choice.Reason], text => WriteText(writer, text)));
        WriteList(writer, state.Warnings, warning =>
        {
            writer.Write((long)warning.Kind);
            WriteText(writer, warning.Message);
        });
        WriteList(writer, state.Notes, note => Array.ForEach([note.Key, note.Value], text => WriteText(writer, text)));
    }

    public FittedModel Read(SnapshotReader reader)
    {
        try
        {
            var learned = ReadLearned(reader);
            return new(
                learned,
                ReadList(reader, () => new Choice(ReadText(reader), ReadText(reader), ReadText(reader))),
                ReadList(reader, () => new FitWarning(ReadCase<WarningKind>(reader), ReadText(reader))),
                ReadList(reader, () => KeyValuePair.Create(ReadText(reader), ReadText(reader))).DistinctBy(note => note.Key));
        }
        catch (KtdException failure) when (failure.Kind != ErrorKind.InvalidSnapshot)
        {
            throw SnapshotReader.Malformed(failure.Message.TrimEnd('.'));
        }
    }

    private static Learned ReadLearned(SnapshotReader reader)
    {
        var options = ReadOptions(reader);
        var schema = new Schema(ReadList(reader, () => new Column(ReadText(reader), reader.Flag() ? ColumnKind.Text : ColumnKind.Number)));
        var blueprint = new Blueprint(options, ReadBasis(reader, schema), reader.Positive());
        var (state, parameters) = ReadState(reader, options.Algorithm);
        var calibration = ReadCalibration(reader, schema);
        var (basis, referenceBasis) = (blueprint.Basis, calibration.Basis);
        Expect(basis.Spec == options.Features && basis.Size == parameters.Length, "its features do not fit its parameters");
        Expect(basis.Actions.Count > 0 == options.Algorithm.UsesActions(), "its actions do not fit its algorithm");
        Expect(referenceBasis.Actions == basis.Actions && referenceBasis.Spec.Family != FeatureFamily.Mlp, "its intervals do not fit its features");
        Expect(basis.Spec != FeatureSpec.Tabular || referenceBasis.Spec == FeatureSpec.Tabular, "its intervals do not fit its table");
        Bounds[] ranges = [.. schema.NumberNames.All.Select(_ => new Bounds(reader.Number(), reader.Number()))];
        var (constant, steps, episodes) = (reader.Number(), reader.Count(), reader.Count());
        Expect(steps > 0, "it has no transitions");
        Observation? openEnd = ReadList(reader, () => ReadObservation(reader, schema)) is [var end] ? end : null;
        return new(blueprint, state, parameters, calibration, ranges, constant, steps, episodes, openEnd);
    }

    private static void WriteState(BinaryWriter writer, ISavable state, double[] parameters)
    {
        switch (state)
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
                new LspiStateCodec().Write(writer, (LspiState)state);
                KalmanStateCodec.WriteNumbers(writer, parameters);
                break;
        }
    }

    private static (ISavable State, double[] Parameters) ReadState(SnapshotReader reader, Algorithm algorithm)
    {
        if (algorithm == Algorithm.Lspi)
        {
            var lspi = new LspiStateCodec().Read(reader);
            return (lspi, reader.Numbers(lspi.Settings.Dimension, lspi.Settings.Dimension));
        }

        ISavable state = algorithm.IsLeastSquares() ? new LstdStateCodec().Read(reader)
            : algorithm.FollowsGradient() ? new TdStateCodec().Read(reader)
            : new KalmanStateCodec().Read(reader);
        return (state, Trainer.Parameters(state));
    }

    private static void WriteCalibration(BinaryWriter writer, Calibration calibration)
    {
        var (basis, prior, sums, ends, scatter, weight, groupSquares) = calibration;
        WriteBasis(writer, basis);
        KalmanStateCodec.WriteNumbers(writer, [prior.Level, prior.Spread, prior.Shrinkage, .. prior.Scales.All, .. ends.All, weight, groupSquares]);
        foreach (var matrix in (SumMatrix[])[sums, scatter])
        {
            for (var i = 0; i < matrix.Size; i++)
            {
                KalmanStateCodec.WriteNumbers(writer, matrix[i]);
            }
        }
    }

    private static Calibration ReadCalibration(SnapshotReader reader, Schema schema)
    {
        var basis = ReadBasis(reader, schema);
        var size = (int)basis.Size;
        var prior = new ReferencePrior(reader.Number(), reader.Positive(), reader.Positive(), reader.Numbers(size, size, positive: true));
        var (ends, weight, groupSquares) = (reader.Numbers(size, size), reader.Positive(), reader.Positive());
        reader.Expect((long)size * size * sizeof(double));
        SumMatrix[] matrices = [new(size + 1, isSymmetric: false), new(size, isSymmetric: true)];
        foreach (var matrix in matrices)
        {
            for (var i = 0; i < matrix.Size; i++)
            {
                reader.Numbers(matrix[i].Length, matrix[i].Length).CopyTo(matrix[i]);
            }
        }

        return new(basis, prior, matrices[0], ends, matrices[1], weight, groupSquares);
    }
}
