using System.Numerics.Tensors;

namespace Ktd.Functional;

/// <summary>The three ridges of Q(s, a) = V(s) + c(a) + A(s, a). Each is the number of visits that the prior is worth.</summary>
/// <param name="State">On V, which all actions share.</param>
/// <param name="Action">On c, an action's advantage in every state.</param>
/// <param name="Pair">On A, the part of its advantage that depends on the state.</param>
internal sealed record Shrinkage(double State, double Action, double Pair);

/// <summary>
/// The least-squares equations of action values that have one block of parameters for each action. The prior pulls every block toward
/// one that they share, so that a rare action borrows strength from the others. The first feature is taken to be the constant.
/// </summary>
internal sealed class SharedEquations(int blocks, int width)
{
    private readonly double[][] matrix = [.. Enumerable.Range(0, blocks * width).Select(_ => new double[blocks * width])];
    private readonly double[] targets = new double[blocks * width];

    public int Size => targets.Length;

    /// <summary>The features, moved to an action's block.</summary>
    public static FeatureVector InBlock(FeatureVector features, int block, int width) => features.At(features.Offset + (block * width));

    /// <summary>Adds the observation that these features, which lie in their action's block, are worth the target.</summary>
    public void Observe(in FeatureVector here, double target, double weight)
    {
        AddProduct(here, here, weight);
        here.AddTo(targets, weight * target);
    }

    /// <summary>Adds weight·here·otherᵀ to the matrix.</summary>
    public void AddProduct(in FeatureVector here, in FeatureVector other, double weight)
    {
        for (var k = 0; k < here.Values.Length; k++)
        {
            other.AddTo(matrix[here.IndexOf(k)], weight * here.Values[k]);
        }
    }

    public void Add(SharedEquations other)
    {
        Elimination.AddMultiple(other.targets, 1, targets);
        for (var i = 0; i < Size; i++)
        {
            Elimination.AddMultiple(other.matrix[i], 1, matrix[i]);
        }
    }

    /// <summary>The squared error of the observations under these parameters, less the squares of their targets.</summary>
    public double Loss(double[] parameters) =>
        parameters.Select((value, i) => value * (TensorPrimitives.Dot<double>(matrix[i], parameters) - (2 * targets[i]))).Sum();

    /// <summary>The parameters, or null if the equations are singular.</summary>
    public double[]? Solve(Shrinkage shrinkage)
    {
        var rows = WithPrior(shrinkage, extraColumns: 0);
        return Elimination.Solve(rows) ? Array.ConvertAll(rows[..Size], row => row[^1]) : null;
    }

    /// <summary>The parameters and the inverse of the matrix, by rows, or null if the equations are singular.</summary>
    public (double[] Parameters, double[][] Inverse)? Invert(Shrinkage shrinkage)
    {
        var rows = WithPrior(shrinkage, extraColumns: Size);
        for (var i = 0; i < Size; i++)
        {
            rows[i][rows.Length + i] = 1;
        }

        return Elimination.Solve(rows)
            ? (Array.ConvertAll(rows[..Size], row => row[^1]), Array.ConvertAll(rows[..Size], row => row[rows.Length..^1]))
            : null;
    }

    /// <summary>The rows of [matrix | zeros | targets], with the shared block as the last unknowns.</summary>
    private double[][] WithPrior(Shrinkage shrinkage, int extraColumns)
    {
        var unknowns = Size + width;
        double[][] rows = [.. Enumerable.Range(0, unknowns).Select(_ => new double[unknowns + extraColumns + 1])];
        for (var i = 0; i < Size; i++)
        {
            matrix[i].CopyTo(rows[i], 0);
            rows[i][^1] = targets[i];

            var shared = Size + (i % width);
            var ridge = i % width == 0 ? shrinkage.Action : shrinkage.Pair;
            rows[i][i] += ridge;
            rows[i][shared] -= ridge;
            rows[shared][i] -= ridge;
            rows[shared][shared] += ridge + (shrinkage.State / blocks);
        }

        return rows;
    }
}
