using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Ktd.Functional;

/// <summary>
/// Finds the best factors of one column to multiply a parent by, from its histogram alone. A gain allows for the parent and for its
/// other products with this column, but not for the rest of the fit, so it serves only to draw up a short list.
/// </summary>
internal sealed class BinnedFit
{
    /// <summary>A split must leave about this many rows on each side.</summary>
    private const int FewestRows = 8;

    private static readonly Shape[] Shapes = [Shape.StepAbove, Shape.HingeAbove, Shape.HingeBelow];
    private static readonly int Room = BinnedColumn.MaxNumberBins;

    private readonly double[] weights = new double[Room];
    private readonly double[] residuals = new double[Room];
    private readonly double[] weighted = new double[Room];
    private readonly List<double[]> directions = [];

    // For each edge, one entry for each of the shapes.
    private readonly double[] squares = new double[Shapes.Length * Room];
    private readonly double[] explained = new double[Shapes.Length * Room];
    private readonly double[] products = new double[Shapes.Length * Room];

    /// <summary>The best single value of a text column, and the best set of values.</summary>
    public static (Factor Factor, double Gain)[] OfText(int index, ReadOnlySpan<Vector128<double>> bins, int support)
    {
        var (sum, weight) = Total(bins);
        var least = FewestRows * weight / support;
        double Gain(Vector128<double> part)
        {
            var (partSum, partWeight) = (part[0], part[1]);
            var share = partWeight / weight;
            var isSupported = Math.Min(partWeight, weight - partWeight) >= least;
            return isSupported ? Math.Pow(partSum - (share * sum), 2) / (partWeight * (1 - share)) : 0;
        }

        var levels = bins[1..].ToArray();
        int[] order = [.. Enumerable.Range(0, levels.Length).Where(i => levels[i][1] > 0).OrderBy(i => levels[i][0] / levels[i][1])];
        if (order.Length == 0)
        {
            return [];
        }

        var (running, bestGain, bestCount) = (Vector128<double>.Zero, 0.0, 1);
        for (var count = 1; count < order.Length; count++)
        {
            running += levels[order[count - 1]];
            (bestGain, bestCount) = Gain(running) > bestGain ? (Gain(running), count) : (bestGain, bestCount);
        }

        var single = order.MaxBy(level => Gain(levels[level]));
        var smallerSide = 2 * bestCount <= order.Length + 1 ? order[..bestCount] : order[bestCount..];
        Factor Among(IEnumerable<int> places) => new(Shape.Among, index, Levels: places.Order().ToArray());
        return [(Among([single]), Gain(levels[single])), (Among(smallerSide), bestGain)];
    }

    /// <summary>The line, the best step and the best hinge of a number column.</summary>
    /// <param name="index">The column's place.</param>
    /// <param name="column">The column.</param>
    /// <param name="bins">The parent's histogram.</param>
    /// <param name="support">The number of the parent's rows.</param>
    /// <param name="siblings">The factors of this column that multiply the parent in the fit.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (Factor Factor, double Gain)[] OfNumbers(
        int index, BinnedColumn column, ReadOnlySpan<Vector128<double>> bins, int support, IEnumerable<Factor> siblings)
    {
        for (var bin = 0; bin < bins.Length; bin++)
        {
            (residuals[bin], weights[bin]) = (bins[bin][0], bins[bin][1]);
        }

        directions.Clear();
        Array.Clear(explained);
        AllowFor(column, Array.ConvertAll(column.Centres, _ => 1.0));
        foreach (var sibling in siblings)
        {
            AllowFor(column, Array.ConvertAll(column.Centres, sibling.At));
        }

        var line = Orthonormal([.. column.Centres]);
        var lineGain = line is null ? 0 : Math.Pow(TensorPrimitives.Dot<double>(line, residuals.AsSpan(0, line.Length)), 2);
        (Factor Factor, double Gain)[] best = [(new(Shape.Line, index), lineGain), default, default];
        FillSquares(column);
        FillProducts(column, residuals);
        var (total, below) = (Total(bins).Weight, 0.0);
        for (var edge = 0; edge < column.Edges.Length; edge++)
        {
            below += weights[edge];
            var isSupported = Math.Min(below, total - below) >= FewestRows * total / support;
            for (var shape = 0; isSupported && shape < Shapes.Length; shape++)
            {
                var at = (edge * Shapes.Length) + shape;
                var left = squares[at] - explained[at];
                var gain = left > 1e-6 * squares[at] ? products[at] * products[at] / left : 0;
                ref var leader = ref best[Shapes[shape] == Shape.StepAbove ? 1 : 2];
                if (gain > leader.Gain)
                {
                    leader = (new(Shapes[shape], index, column.Edges[edge]), gain);
                }
            }
        }

        // With two different numbers, a line and a hinge are both the step, which reads best.
        return column.BinCount == 2 ? [best[1]] : best;
    }

    private static (double Sum, double Weight) Total(ReadOnlySpan<Vector128<double>> bins)
    {
        var total = Vector128<double>.Zero;
        foreach (var bin in bins)
        {
            total += bin;
        }

        return (total[0], total[1]);
    }

    /// <summary>Takes a function of the bins out of the residuals and of every candidate.</summary>
    private void AllowFor(BinnedColumn column, double[] function)
    {
        if (Orthonormal(function) is not { } direction)
        {
            return;
        }

        directions.Add(direction);
        var share = TensorPrimitives.Dot<double>(direction, residuals.AsSpan(0, direction.Length));
        TensorPrimitives.Multiply(direction, weights.AsSpan(0, direction.Length), weighted);
        Elimination.AddMultiple(weighted.AsSpan(0, direction.Length), -share, residuals);
        FillProducts(column, weighted);
        TensorPrimitives.MultiplyAdd<double>(products, products, explained, explained);
    }

    /// <summary>What the directions leave of a function, scaled to length 1, or null if they leave nothing.</summary>
    private double[]? Orthonormal(double[] function)
    {
        var before = Inner(function, function);
        foreach (var direction in directions)
        {
            Elimination.AddMultiple(direction, -Inner(function, direction), function);
        }

        var after = Inner(function, function);
        if (after <= 1e-8 * before)
        {
            return null;
        }

        TensorPrimitives.Divide(function, Math.Sqrt(after), function);
        return function;
    }

    private double Inner(double[] left, double[] right)
    {
        TensorPrimitives.Multiply(left, weights.AsSpan(0, left.Length), weighted);
        return TensorPrimitives.Dot<double>(weighted.AsSpan(0, left.Length), right);
    }

    /// <summary>Each candidate's product with a vector over the bins.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FillProducts(BinnedColumn column, double[] vector)
    {
        var bins = vector.AsSpan(0, column.BinCount);
        var (total, totalMoment) = (TensorPrimitives.Sum<double>(bins), TensorPrimitives.Dot<double>(bins, column.Centres));
        var (below, moment) = (0.0, 0.0);
        for (var edge = 0; edge < column.Edges.Length; edge++)
        {
            below += bins[edge];
            moment += bins[edge] * column.Centres[edge];
            var (knot, at) = (column.Edges[edge], edge * Shapes.Length);
            products[at] = total - below;
            products[at + 1] = totalMoment - moment - (knot * (total - below));
            products[at + 2] = (knot * below) - moment;
        }
    }

    /// <summary>Each candidate's weighted square.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FillSquares(BinnedColumn column)
    {
        var (total, totalMoment, totalSquare) = (0.0, 0.0, Inner(column.Centres, column.Centres));
        for (var bin = 0; bin < column.BinCount; bin++)
        {
            total += weights[bin];
            totalMoment += weights[bin] * column.Centres[bin];
        }

        var (below, moment, square) = (0.0, 0.0, 0.0);
        for (var edge = 0; edge < column.Edges.Length; edge++)
        {
            var (centre, knot, at) = (column.Centres[edge], column.Edges[edge], edge * Shapes.Length);
            below += weights[edge];
            moment += weights[edge] * centre;
            square += weights[edge] * centre * centre;
            squares[at] = total - below;
            squares[at + 1] = totalSquare - square - (2 * knot * (totalMoment - moment)) + (knot * knot * (total - below));
            squares[at + 2] = square - (2 * knot * moment) + (knot * knot * below);
        }
    }
}
