using System.Numerics.Tensors;

namespace Ktd.Functional;

/// <summary>One input of every row, with the bins in which it is screened. A text's bins are its values, after one for the rest.</summary>
internal sealed class BinnedColumn
{
    private const int EvenBins = 32;

    /// <summary>Evenly spaced quantiles, and finer ones in the tails, where rare conditions lie.</summary>
    private static readonly double[] Quantiles =
        [0.004, 0.012, .. Enumerable.Range(1, EvenBins - 1).Select(i => (double)i / EvenBins), 0.988, 0.996];

    private BinnedColumn(double[] values, int binCount) => (Values, BinCount, Bins) = (values, binCount, new ushort[values.Length]);

    public static int MaxNumberBins => Quantiles.Length + 1;

    public double[] Values { get; }

    public int BinCount { get; }

    /// <summary>The bin of each row.</summary>
    public ushort[] Bins { get; }

    public bool IsText { get; private init; }

    /// <summary>The rows in ascending order of their numbers.</summary>
    public int[] Order { get; private init; } = [];

    /// <summary>Where each bin but the first begins, halfway between two numbers.</summary>
    public double[] Edges { get; private init; } = [];

    /// <summary>The mean of the numbers in each bin.</summary>
    public double[] Centres { get; private init; } = [];

    public static BinnedColumn OfText(double[] places, int levels)
    {
        var binned = Math.Min(levels, ushort.MaxValue);
        var column = new BinnedColumn(places, binned + 1) { IsText = true };
        for (var row = 0; row < places.Length; row++)
        {
            column.Bins[row] = (ushort)(places[row] < binned ? places[row] + 1 : 0);
        }

        return column;
    }

    public static BinnedColumn OfNumbers(double[] values)
    {
        double[] sorted = [.. values];
        int[] order = [.. Enumerable.Range(0, values.Length)];
        Array.Sort(sorted, order);
        var starts = BinStarts(sorted);
        var column = new BinnedColumn(values, starts.Length)
        {
            Order = order,
            Edges = [.. starts.Skip(1).Select(start => (sorted[start - 1] + sorted[start]) / 2)],
            Centres = new double[starts.Length],
        };
        for (var bin = 0; bin < starts.Length; bin++)
        {
            var end = bin + 1 < starts.Length ? starts[bin + 1] : sorted.Length;
            column.Centres[bin] = TensorPrimitives.Average<double>(sorted.AsSpan(starts[bin]..end));
            for (var i = starts[bin]; i < end; i++)
            {
                column.Bins[order[i]] = (ushort)bin;
            }
        }

        return column;
    }

    /// <summary>Equal numbers share a bin, and a column of few different numbers has a bin for each.</summary>
    private static int[] BinStarts(double[] sorted)
    {
        var rises = new List<int> { 0 };
        for (var i = 1; i < sorted.Length; i++)
        {
            if (sorted[i] > sorted[i - 1])
            {
                rises.Add(i);
            }
        }

        int RiseNear(double quantile)
        {
            var place = (int)(quantile * sorted.Length);
            var found = rises.BinarySearch(place);
            var after = found < 0 ? ~found : found;
            var isBefore = after == rises.Count || (after > 0 && place - rises[after - 1] < rises[after] - place);
            return rises[isBefore ? after - 1 : after];
        }

        return rises.Count <= MaxNumberBins ? [.. rises] : [.. Quantiles.Select(RiseNear).Prepend(0).Distinct()];
    }
}
