namespace Ktd.Functional;

/// <summary>A covariance that is kept diagonal. Drift that is still owed stays owed, so that learning goes on bit for bit.</summary>
internal static class DiagonalCodec
{
    public static void Write(BinaryWriter writer, DiagonalCovariance form)
    {
        WriteDrift(writer, form);
        foreach (var (variance, time) in form.Variances)
        {
            writer.Write(variance);
            writer.Write(time);
        }

        WriteResidual(writer, form);
    }

    public static DiagonalCovariance Read(SnapshotReader reader, int size, double[] ceilings)
    {
        var form = new DiagonalCovariance(new DatedVariance[size], ceilings) { Clock = reader.Count(), Drift = ReadDrift(reader, size) };
        for (var i = 0; i < size; i++)
        {
            form.Variances[i] = new(reader.Positive(), Below(form.Clock + 1, reader, "a variance is dated after its clock"));
        }

        ReadResidual(reader, form);
        return form;
    }

    private static void WriteDrift(BinaryWriter writer, DiagonalCovariance form)
    {
        writer.Write(form.Clock);
        writer.Write(form.Drift.Eta);
        writer.Write(form.Drift.Variances is null);
        KalmanStateCodec.WriteNumbers(writer, form.Drift.Variances ?? [form.Drift.Scalar]);
    }

    private static ProcessNoise ReadDrift(SnapshotReader reader, int size)
    {
        var eta = reader.Number();
        try
        {
            var additive = reader.Flag() ? ProcessNoise.Additive(reader.Number()) : ProcessNoise.Additive(reader.Numbers(size, size));
            return additive.WithEta(eta);
        }
        catch (KtdException failure) when (failure.Kind != ErrorKind.InvalidSnapshot)
        {
            throw SnapshotReader.Malformed("its process noise is out of range");
        }
    }

    private static void WriteResidual(BinaryWriter writer, DiagonalCovariance form)
    {
        writer.Write(form.Residual.IsCarried);
        if (!form.Residual.IsCarried)
        {
            return;
        }

        KalmanStateCodec.WriteNumbers(writer, [form.Residual.Mean, form.Residual.Variance]);
        writer.Write((long)form.CouplingIndices.Count);
        for (var k = 0; k < form.CouplingIndices.Count; k++)
        {
            writer.Write((long)form.CouplingIndices[k]);
            writer.Write(form.CouplingValues[k]);
        }
    }

    private static void ReadResidual(SnapshotReader reader, DiagonalCovariance form)
    {
        if (!reader.Flag())
        {
            return;
        }

        form.Residual = new(true, reader.Number(), reader.Positive(), Coupling: null);
        for (var left = reader.Count(); left > 0; left--)
        {
            form.CouplingIndices.Add((int)Below(form.Dimension, reader, "its residual names a parameter that it does not have"));
            form.CouplingValues.Add(reader.Number());
        }
    }

    private static long Below(long limit, SnapshotReader reader, string otherwise) =>
        reader.Count() is var count && count < limit ? count : throw SnapshotReader.Malformed(otherwise);
}
