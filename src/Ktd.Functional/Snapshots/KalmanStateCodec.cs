namespace Ktd.Functional;

/// <summary>The triangle is stored by columns, whatever its layout in memory, so a snapshot opens on any processor.</summary>
internal sealed class KalmanStateCodec : ISnapshotCodec<KalmanState>
{
    private const double LargestVariance = 1e100;

    /// <summary>Every form of covariance. Its place in this table is its tag in a snapshot, so add only at the end.</summary>
    private static readonly KnownForm[] Forms =
    [
        new(typeof(DenseCovariance), WriteTriangle, TriangleReader(DenseCovariance.Zero)),
        new(typeof(FactoredCovariance), WriteTriangle, TriangleReader(FactoredCovariance.Identity)),
        new(typeof(DiagonalCovariance), (writer, form) => DiagonalCodec.Write(writer, (DiagonalCovariance)form), DiagonalCodec.Read),
    ];

    private delegate CovarianceForm FormReader(SnapshotReader reader, int size, double[] ceilings);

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
        var (size, form) = (belief.Dimension, belief.Form);
        writer.Write(size);
        WriteNumbers(writer, belief.Means);
        WriteNumbers(writer, form.Ceilings.AsSpan(0, size));
        var tag = Array.FindIndex(Forms, known => known.Type == form.GetType());
        writer.Write((byte)tag);
        Forms[tag].Write(writer, form);
    }

    public static Belief ReadBelief(SnapshotReader reader)
    {
        var size = reader.Dimension(ModelSize.Max);
        var means = reader.Numbers(size, size);
        var ceilings = reader.Numbers(size, Triangle.Pad(size), positive: true);
        var tag = reader.Take(1)[0];
        var known = tag < Forms.Length ? Forms[tag] : throw SnapshotReader.Malformed("the form of its covariance is unknown");
        var form = known.Read(reader, size, ceilings);

        // A correction cannot fail, so a covariance that would overflow in one is refused here.
        return form.Residual.Variance <= LargestVariance && form.IsWithin(LargestVariance)
            ? new(means, form)
            : throw SnapshotReader.Malformed("a variance is above 1e100");
    }

    public ushort VersionOf(KalmanState state) => state.Belief.Form is TriangularCovariance ? Envelope.FirstVersion : (ushort)2;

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

    private static void WriteTriangle(BinaryWriter writer, CovarianceForm form)
    {
        for (var column = 0; column < form.Dimension; column++)
        {
            for (var row = column; row < form.Dimension; row++)
            {
                writer.Write(form[row, column]);
            }
        }

        var residual = form.Residual;
        writer.Write(residual.IsCarried);
        if (residual.IsCarried)
        {
            WriteNumbers(writer, [residual.Mean, residual.Variance, .. residual.Coupling.AsSpan(0, form.Dimension)]);
        }
    }

    private static FormReader TriangleReader(Func<int, double[], CovarianceForm> create) => (reader, size, ceilings) =>
    {
        reader.Expect((long)size * (size + 1) / 2 * sizeof(double));
        var form = size <= Require.MaxParameters ? create(size, ceilings) : throw SnapshotReader.Malformed("its triangle is too large");
        for (var column = 0; column < size; column++)
        {
            form[column, column] = reader.Positive();
            for (var row = column + 1; row < size; row++)
            {
                form[row, column] = reader.Number();
            }
        }

        if (reader.Flag())
        {
            form.Residual = new(true, reader.Number(), reader.Positive(), reader.Numbers(size, ceilings.Length));
        }

        return form;
    };

    private sealed record KnownForm(Type Type, Action<BinaryWriter, CovarianceForm> Write, FormReader Read);
}
