namespace Ktd.Functional;

/// <summary>The sums behind a fitted model's intervals: their features, prior and weights, and then two matrices by rows.</summary>
internal static class SandwichCodec
{
    public static void Write(BinaryWriter writer, SandwichSums sums)
    {
        var prior = sums.Prior;
        BasisCodec.Write(writer, sums.Basis);
        KalmanStateCodec.WriteNumbers(writer, [prior.Level, prior.ReturnVariance, prior.Shrinkage, .. prior.Scales.All]);
        KalmanStateCodec.WriteNumbers(writer, [.. sums.Ends.All, sums.Weight, sums.GroupSquares]);
        WriteMatrix(writer, sums.Sums);
        WriteMatrix(writer, sums.Scatter);
    }

    public static SandwichSums Read(SnapshotReader reader, Schema schema)
    {
        var basis = BasisCodec.Read(reader, schema);
        var size = Require.ParameterCount(basis.Size, "features of the intervals");
        var prior = new SandwichPrior(reader.Number(), reader.Positive(), reader.Positive(), reader.Numbers(size, size, positive: true));
        var ends = reader.Numbers(size, size);
        var weight = reader.Positive();
        var groupSquares = reader.Positive();
        reader.Expect((long)size * size * sizeof(double));
        var sums = ReadMatrix(reader, size + 1, isSymmetric: false);
        return new(basis, prior, sums, ends, ReadMatrix(reader, size, isSymmetric: true), weight, groupSquares);
    }

    private static void WriteMatrix(BinaryWriter writer, SumMatrix matrix)
    {
        for (var i = 0; i < matrix.Size; i++)
        {
            KalmanStateCodec.WriteNumbers(writer, matrix[i]);
        }
    }

    private static SumMatrix ReadMatrix(SnapshotReader reader, int size, bool isSymmetric)
    {
        var matrix = new SumMatrix(size, isSymmetric);
        for (var i = 0; i < size; i++)
        {
            reader.Numbers(matrix[i].Length, matrix[i].Length).CopyTo(matrix[i]);
        }

        return matrix;
    }
}
