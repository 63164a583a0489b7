namespace Ktd.Functional;

/// <summary>Matrices are stored by rows, without their padding. A flag comes before each part that may be missing.</summary>
internal sealed class SummaryCodec : ISnapshotCodec<Summary>
{
    public ushort Kind => 10;

    public string Description => "a summary";

    public void Write(BinaryWriter writer, Summary state)
    {
        writer.Write(state.Settings is not null);
        if (state.Settings is not { } settings)
        {
            return;
        }

        writer.Write((byte)settings.Method);
        writer.Write(settings.HasActions);
        writer.Write(settings.Dimension);
        KalmanStateCodec.WriteNumbers(writer, [settings.Discount, settings.Lambda, settings.NoiseVariance]);
        writer.Write(state.Steps);
        writer.Write(state.HasOwnVariances);
        WriteMatrix(writer, state.Totals?.Matrix);
        KalmanStateCodec.WriteNumbers(writer, state.Totals?.Cancelled);
        WriteMatrix(writer, state.Batch.Added);
        WriteMatrix(writer, state.Batch.Removed);
        WriteEpisode(writer, state.Batch.Episode);
    }

    public Summary Read(SnapshotReader reader)
    {
        if (!reader.Flag())
        {
            return Summary.Empty;
        }

        var settings = new SummarySettings(
            (SummaryMethod)reader.Take(1)[0], reader.Flag(), reader.Dimension(), reader.Number(), reader.Number(), reader.Positive());
        if (settings is not ({ Discount: >= 0 and <= 1, Lambda: >= 0 and <= 1 }
            and ({ Method: SummaryMethod.Xktd or SummaryMethod.Lstd } or { Method: SummaryMethod.Ktd, Lambda: 0 })))
        {
            throw SnapshotReader.Malformed("its settings are out of range");
        }

        var (steps, hasOwnVariances) = (reader.Count(), reader.Flag());
        var totals = ReadMatrix(reader, settings) is { } matrix ? new Totals(matrix, reader.Numbers(settings.Size, settings.Size)) : null;
        var batch = new OpenBatch(ReadMatrix(reader, settings), ReadMatrix(reader, settings), ReadEpisode(reader, settings));

        // Otherwise a few bytes could claim a matrix of any size.
        return totals is null && batch.Added is null
            ? throw SnapshotReader.Malformed("it has no sums")
            : new(settings, steps, hasOwnVariances, totals, batch);
    }

    private static void WriteMatrix(BinaryWriter writer, SumMatrix? matrix)
    {
        writer.Write(matrix is not null);
        for (var i = 0; i < matrix?.Size; i++)
        {
            KalmanStateCodec.WriteNumbers(writer, matrix[i]);
        }
    }

    private static SumMatrix? ReadMatrix(SnapshotReader reader, SummarySettings settings)
    {
        if (!reader.Flag())
        {
            return null;
        }

        var size = (long)settings.Size;
        reader.Expect((settings.IsSymmetric ? size * (size + 1) / 2 : size * size) * sizeof(double));
        var matrix = new SumMatrix(settings.Size, settings.IsSymmetric);
        for (var i = 0; i < matrix.Size; i++)
        {
            foreach (ref var entry in matrix[i])
            {
                entry = reader.Number();
            }
        }

        return matrix;
    }

    private static void WriteEpisode(BinaryWriter writer, OpenEpisode? episode)
    {
        writer.Write(episode is not null);
        if (episode is null)
        {
            return;
        }

        KalmanStateCodec.WriteNumbers(writer, [.. episode.Trace, episode.Variance]);
        StoredFeaturesCodec.Write(writer, episode.Anchor is { } anchor ? [anchor] : []);
    }

    private static OpenEpisode? ReadEpisode(SnapshotReader reader, SummarySettings settings)
    {
        if (!reader.Flag())
        {
            return null;
        }

        var trace = reader.Numbers(settings.Size, settings.Size);
        var variance = settings.Method == SummaryMethod.Lstd ? reader.Number() : reader.Positive();
        return StoredFeaturesCodec.Read(reader, settings.Dimension) switch
        {
            [] => new(trace, variance, null),
            [var anchor] when settings is { Lambda: 1, Discount: > 0 } => new(trace, variance, anchor),
            _ => throw SnapshotReader.Malformed("its open episode does not fit its settings"),
        };
    }
}
