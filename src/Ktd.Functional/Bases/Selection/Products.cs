using System.Buffers;
using System.Numerics.Tensors;

namespace Ktd.Functional;

/// <summary>What least squares needs of some columns, from one pass over the rows.</summary>
/// <param name="Gram">The lower triangle of the columns' inner products.</param>
/// <param name="Scores">For each column, its inner product with the residuals within each cluster.</param>
internal sealed record Products(double[][] Gram, double[][] Scores)
{
    private const int Length = Design.BlockLength;

    public static Products Of(Design design, IEnumerable<Term> terms, double[] residuals) => Of(design, Singly(terms), residuals, []);

    /// <param name="design">The rows.</param>
    /// <param name="columns">Each a sum of terms.</param>
    /// <param name="residuals">The weighted residuals.</param>
    /// <param name="known">The first rows of the Gram matrix, where they are known already.</param>
    public static Products Of(Design design, Scaled[][] columns, double[] residuals, double[][] known)
    {
        double[][] gram = [.. known, .. Enumerable.Range(known.Length, columns.Length - known.Length).Select(i => new double[i + 1])];
        var scores = Array.ConvertAll(columns, _ => new double[design.Clusters.Length]);
        var size = (columns.Length + ColumnProducts.Band) * Length;
        var rented = ArrayPool<double>.Shared.Rent(size);
        var block = rented.AsSpan(0, size);
        block.Clear();
        for (var start = 0; start < design.RowCount; start += Length)
        {
            var rows = new Rows(start, Math.Min(start + Length, design.RowCount));
            if (!design.Roots.AsSpan(start, rows.Count).ContainsAnyExcept(0))
            {
                continue;
            }

            for (var k = 0; k < columns.Length; k++)
            {
                design.Write(columns[k], start, block.Slice(k * Length, rows.Count));
                block[((k * Length) + rows.Count)..((k + 1) * Length)].Clear();
            }

            ColumnProducts.Add(block, Length, known.Length, gram);
            AddScores(design.Clusters, rows, block, residuals, scores);
        }

        ArrayPool<double>.Shared.Return(rented);
        return new(gram, scores);
    }

    public static Scaled[][] Singly(IEnumerable<Term> terms) => [.. terms.Select(term => new Scaled[] { new(term) })];

    /// <summary>The Gram matrix of some of the columns, whose places must rise.</summary>
    public double[][] GramOf(int[] places) => [.. places.Select((i, count) => Array.ConvertAll(places[..(count + 1)], j => Gram[i][j]))];

    private static void AddScores(Rows[] clusters, Rows rows, ReadOnlySpan<double> block, double[] residuals, double[][] scores)
    {
        for (var cluster = 0; cluster < clusters.Length; cluster++)
        {
            var shared = new Rows(Math.Max(clusters[cluster].Start, rows.Start), Math.Min(clusters[cluster].End, rows.End));
            for (var k = 0; shared.Count > 0 && k < scores.Length; k++)
            {
                var column = block.Slice((k * Length) + shared.Start - rows.Start, shared.Count);
                scores[k][cluster] += TensorPrimitives.Dot(column, residuals.AsSpan(shared.Start, shared.Count));
            }
        }
    }
}
