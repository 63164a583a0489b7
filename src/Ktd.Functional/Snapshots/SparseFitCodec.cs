using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using static Ktd.Functional.ModelParts;

namespace Ktd.Functional;

/// <summary>What a sparse fit has in place of a learner's state and the intervals' sums: θ, the equations and the draws.</summary>
internal static class SparseFitCodec
{
    public static void Write(BinaryWriter writer, SparseSolution solution, SparseEvidence evidence)
    {
        var (equations, draws, trace) = solution.Sums;
        var matrix = equations.Matrix;
        WriteAll<double>(writer, [equations.Level, evidence.Level, evidence.ReturnVariance]);
        WriteAll<double>(writer, solution.Parameters.All);
        WriteAll<double>(writer, equations.Rewards);
        WriteAll<double>(writer, equations.Ends);
        WriteAll(writer, matrix.Starts);
        WriteAll(writer, matrix.Columns);
        WriteAll(writer, matrix.Values);
        writer.Write((long)draws.Count);
        WriteAll<double>(writer, [draws.Unit, draws.Noise, draws.Weight, draws.GroupSquares]);
        WriteAll<float>(writer, draws.Values);
        StoredFeaturesCodec.Write(writer, [trace]);
    }

    public static (Solution Solution, IntervalEvidence Evidence) Read(SnapshotReader reader, Basis basis)
    {
        var size = (int)basis.Size;
        var (level, meanReturn, returnVariance) = (reader.Number(), reader.Number(), reader.Positive());
        var parameters = reader.Numbers(size, size);
        var rewards = reader.Numbers(size, size);
        var ends = reader.Numbers(size, size);
        var equations = new SparseEquations(ReadMatrix(reader, size), rewards, ends, level);
        var draws = ReadDraws(reader, size);
        var traces = StoredFeaturesCodec.Read(reader, size);
        Expect(traces is [{ Offset: 0 } only] && only.Indices.Length == only.Values.Length, "its trace is not one sparse vector");
        var sums = new SparseSums(equations, draws, traces[0]);
        return (new SparseSolution(sums, parameters), new SparseEvidence(basis, sums, meanReturn, returnVariance));
    }

    private static SparseMatrix ReadMatrix(SnapshotReader reader, int size)
    {
        var starts = ReadAll<int>(reader, size + 1);
        Expect(starts[0] == 0 && Enumerable.Range(0, size).All(row => starts[row] <= starts[row + 1]), "its rows are out of order");
        var matrix = new SparseMatrix(starts, ReadAll<int>(reader, starts[^1]), ReadAll<double>(reader, starts[^1]));
        Expect(matrix.Count == 0 || TensorPrimitives.IsFiniteAll(matrix.Values), "a number is not finite");
        for (var row = 0; row < size; row++)
        {
            var previous = -1;
            foreach (var column in matrix.ColumnsOf(row))
            {
                Expect(column > previous && column < size, "its columns are out of order or out of range");
                previous = column;
            }
        }

        return matrix;
    }

    private static ErrorDraws ReadDraws(SnapshotReader reader, int size)
    {
        var count = reader.Count();
        Expect(count is >= 1 and <= ErrorDraws.MostDraws, "its number of draws is out of range");
        var (unit, noise, weight, groupSquares) = (reader.Positive(), reader.Positive(), reader.Positive(), reader.Positive());
        var values = ReadAll<float>(reader, size * (int)count);
        Expect(TensorPrimitives.IsFiniteAll<float>(values), "a number is not finite");
        return new(values, (int)count, unit, noise, weight, groupSquares);
    }

    /// <summary>In one copy, since there can be a hundred million.</summary>
    private static void WriteAll<TNumber>(BinaryWriter writer, ReadOnlySpan<TNumber> numbers)
        where TNumber : unmanaged
    {
        var bytes = MemoryMarshal.AsBytes(numbers);
        writer.Write(BitConverter.IsLittleEndian ? bytes : Reversed<TNumber>(bytes));
    }

    private static TNumber[] ReadAll<TNumber>(SnapshotReader reader, int count)
        where TNumber : unmanaged
    {
        var length = (long)count * Marshal.SizeOf<TNumber>();
        reader.Expect(length);
        var bytes = reader.Take((int)length);
        return MemoryMarshal.Cast<byte, TNumber>(BitConverter.IsLittleEndian ? bytes : Reversed<TNumber>(bytes)).ToArray();
    }

    /// <summary>Each number's bytes in the other order.</summary>
    private static byte[] Reversed<TNumber>(ReadOnlySpan<byte> bytes) =>
        [.. bytes.ToArray().Chunk(Marshal.SizeOf<TNumber>()).SelectMany(Enumerable.Reverse)];
}
