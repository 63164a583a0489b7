using System.Numerics.Tensors;

namespace Ktd.Functional;

/// <summary>The triangle is stored by columns, whatever its layout in memory, so a snapshot opens on any processor.</summary>
internal sealed class KalmanStateCodec : ISnapshotCodec<KalmanState>
{
    public ushort Kind => 1;

    public string Description => "a Kalman learner's state";

    public static void WriteNumbers(BinaryWriter writer, ReadOnlySpan<double> numbers)
    {
        foreach (var number in numbers)
        {
            writer.Write(number);
        }
    }

    public static void WriteBelief(BinaryWriter writer, Belief belief)
    {
        var size = belief.Dimension;
        writer.Write(size);
        WriteNumbers(writer, belief.Means);
        WriteNumbers(writer, belief.Ceilings.AsSpan(0, size));
        writer.Write(belief.Scales is not null);
        var entries = new double[size];
        for (var column = 0; column < size; column++)
        {
            // A factor's unit diagonal makes room for D.
            belief.Matrix.CopyColumn(column, entries);
            entries[column] = belief.Scales?[column] ?? entries[column];
            WriteNumbers(writer, entries.AsSpan(column));
        }

        writer.Write(belief.Residual.IsCarried);
        if (belief.Residual.IsCarried)
        {
            WriteNumbers(writer, [belief.Residual.Mean, belief.Residual.Variance, .. belief.Residual.Coupling.AsSpan(0, size)]);
        }
    }

    public static Belief ReadBelief(SnapshotReader reader)
    {
        var size = reader.Dimension();
        var rows = Triangle.Pad(size);
        double[] means = reader.Numbers(size, size), ceilings = reader.Numbers(size, rows, positive: true);
        var scales = reader.Flag() ? new double[rows] : null;
        reader.Expect((long)size * (size + 1) / 2 * sizeof(double));
        var matrix = Triangle.Identity(size);
        for (var column = 0; column < size; column++)
        {
            (scales is null ? ref matrix[column, column] : ref scales[column]) = reader.Positive();
            for (var row = column + 1; row < size; row++)
            {
                matrix[row, column] = reader.Number();
                if (scales is null)
                {
                    matrix.SetSymmetric(row, column, matrix[row, column]);
                }
            }
        }

        var residual = reader.Flag() ? new Residual(true, reader.Number(), reader.Positive(), reader.Numbers(size, rows)) : default;
        var belief = new Belief(means, matrix, scales, ceilings, residual);
        return IsBounded(belief) ? belief : throw SnapshotReader.Malformed("a variance is above 1e100");
    }

    public void Write(BinaryWriter writer, KalmanState state)
    {
        WriteBelief(writer, state.Belief);
        writer.Write(state.Steps);
        writer.Write(state.LastInnovation is not null);
        if (state.LastInnovation is var (error, variance))
        {
            WriteNumbers(writer, [error, variance]);
        }
    }

    public KalmanState Read(SnapshotReader reader) =>
        new(ReadBelief(reader), reader.Count()) { LastInnovation = reader.Flag() ? new(reader.Number(), reader.Positive()) : null };

    /// <summary>A correction cannot fail, so a covariance that would overflow in one is refused here.</summary>
    private static bool IsBounded(Belief belief)
    {
        const double Limit = 1e100;
        var column = new double[belief.Dimension];
        var bounded = belief.Residual.Variance <= Limit;
        for (var j = 0; bounded && j < column.Length; j++)
        {
            belief.Matrix.CopyColumn(j, column);
            var largest = Math.Max(Math.Abs(TensorPrimitives.MaxMagnitude<double>(column)), Math.Abs(belief.Residual.Coupling?[j] ?? 0));
            bounded = (belief.Scales is { } scales ? scales[j] * largest * largest : largest) <= Limit;
        }

        return bounded;
    }
}
