using System.Collections.Immutable;
using System.Numerics.Tensors;
using System.Runtime.InteropServices;

namespace Ktd.Functional;

/// <summary>
/// What is known about the parameters θ: a mean and a positive definite covariance. Immutable, and compared by value.
/// In the middle of an episode with coloured noise it also remembers the residual ω (eq. 106).
/// </summary>
public sealed class Belief : IEquatable<Belief>
{
    /// <summary>How far η·P may raise a variance above its prior. Unchecked, it overflows where the data never goes.</summary>
    internal const double CeilingOverPrior = 1e6;

    internal Belief(double[] means, Triangle matrix, double[]? scales, double[] ceilings, Residual residual = default)
    {
        Means = means;
        Matrix = matrix;
        Scales = scales;
        Ceilings = ceilings;
        Residual = residual;
    }

    /// <summary>The number of parameters.</summary>
    public int Dimension => Means.Length;

    /// <summary>The estimate θ̂.</summary>
    public ImmutableArray<double> Mean => ImmutableCollectionsMarshal.AsImmutableArray(Means);

    // A workspace overwrites these only in a belief that it made and has not yet handed out.
    internal double[] Means { get; }

    /// <summary>The unit triangle L of P = L·D·Lᵀ, or P itself where there are no <see cref="Scales"/>.</summary>
    internal Triangle Matrix { get; }

    /// <summary>The diagonal of D, padded. Null for the covariance form, in which additive noise costs only O(p²).</summary>
    internal double[]? Scales { get; }

    /// <summary>The variances past which η·P stops, padded.</summary>
    internal double[] Ceilings { get; }

    internal Residual Residual { get; set; }

    /// <summary>A belief with covariance <paramref name="variance"/>·I.</summary>
    public static Belief Isotropic(IReadOnlyList<double> mean, double variance) =>
        Diagonal(mean, [.. Enumerable.Repeat(Require.Variance(variance, "prior variance"), mean.Count)]);

    /// <summary>A belief in which the parameters are independent.</summary>
    public static Belief Diagonal(IReadOnlyList<double> mean, IReadOnlyList<double> variances)
    {
        var means = CheckedMean(mean);
        Require.Length(variances.Count, means.Length, "list of prior variances");
        var scales = CheckedVariances(means.Length, i => variances[i]);
        return new(means, Triangle.Identity(means.Length), scales, CeilingsOver(scales));
    }

    /// <summary>A belief with any symmetric positive definite covariance.</summary>
    public static Belief Full(IReadOnlyList<double> mean, double[,] covariance)
    {
        var means = CheckedMean(mean);
        Require.Length(covariance.GetLength(0), means.Length, "prior covariance");
        var symmetric = Factorisation.FromSymmetric(covariance, "prior covariance");
        var ceilings = CeilingsOver(CheckedVariances(means.Length, i => covariance[i, i]));
        var (unit, scales, definite) = Factorisation.Factorise(symmetric);
        return definite ? new(means, unit, scales, ceilings) : throw Fail.Setting($"The prior covariance is not positive definite.");
    }

    /// <summary>The covariance P, as a new array. Costs O(p³).</summary>
    public double[,] Covariance()
    {
        var symmetric = this.AsCovariance().Matrix;
        return Tabulate((row, column) => symmetric[Math.Max(row, column), Math.Min(row, column)]);
    }

    /// <summary>The lower Cholesky factor L of the covariance (P = L·Lᵀ), as a new array.</summary>
    public double[,] Factor()
    {
        var factored = this.AsFactor();
        return Tabulate((row, column) => row < column ? 0 : factored.Matrix[row, column] * Math.Sqrt(factored.Scales![column]));
    }

    /// <summary>Draws parameters from the Gaussian with this mean and covariance.</summary>
    public (ImmutableArray<double> Parameters, RandomSource Next) Sample(RandomSource random)
    {
        var factored = this.AsFactor();
        double[] parameters = [.. Means];
        var column = new double[Dimension];
        for (var j = 0; j < Dimension; j++)
        {
            (var draw, random) = random.NextGaussian();
            factored.Matrix.CopyColumn(j, column);
            new FeatureVector(column).AddTo(parameters, draw * Math.Sqrt(factored.Scales![j]));
        }

        return (ImmutableCollectionsMarshal.AsImmutableArray(parameters), random);
    }

    /// <inheritdoc/>
    public bool Equals(Belief? other) =>
        other is not null
        && Means.AsSpan().SequenceEqual(other.Means)
        && Scales.AsSpan(0, Scales is null ? 0 : Dimension).SequenceEqual(other.Scales.AsSpan(0, other.Scales is null ? 0 : Dimension))
        && Ceilings.AsSpan().SequenceEqual(other.Ceilings)
        && Residual.IsSame(other.Residual, Dimension)
        && Matrix.HasSameEntries(other.Matrix);

    /// <inheritdoc/>
    public override bool Equals(object? obj) => Equals(obj as Belief);

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(Dimension, Means[0], Means[^1]);

    /// <summary>Compares by value.</summary>
    public static bool operator ==(Belief? left, Belief? right) => Equals(left, right);

    /// <summary>Compares by value.</summary>
    public static bool operator !=(Belief? left, Belief? right) => !Equals(left, right);

    /// <inheritdoc/>
    public override string ToString() =>
        $"Belief {{ Mean = [{string.Join(", ", Means.Take(8).Select(m => FormattableString.Invariant($"{m:G6}")))}{(Dimension > 8 ? ", …" : "")}] }}";

    /// <summary>The exact mean and deviation of φᵀθ.</summary>
    internal Estimate Along(FeatureVector features)
    {
        var rows = Matrix.Rows;
        var scratch = rows <= 1024 ? stackalloc double[2 * rows] : new double[2 * rows];
        Span<double> direction = scratch[..rows], product = scratch[rows..];
        if (Scales is null)
        {
            features.AddTo(direction, 1);
            Kernel.Best.MultiplySymmetric(Matrix, direction, product);
        }
        else
        {
            features.Project(Matrix, 1, direction, product);
            TensorPrimitives.Multiply(product, Scales, direction);
        }

        return new(Require.Finite(features.Dot(Means), "model's output"), Math.Sqrt(Math.Max(TensorPrimitives.Dot<double>(direction, product), 0)));
    }

    /// <summary>This belief without its memory of the episode.</summary>
    internal Belief Forgetful() => Residual.IsCarried ? new(Means, Matrix, Scales, Ceilings) : this;

    /// <summary>Room for the belief that follows this one.</summary>
    internal Belief Blank() => Blank(factored: Scales is not null);

    internal Belief Blank(bool factored) => new(new double[Dimension], Matrix.Blank(), factored ? new double[Matrix.Rows] : null, Ceilings);

    /// <summary>Copies a mean and a residual into this blank's own buffers.</summary>
    internal void Overwrite(double[] means, Residual residual)
    {
        means.CopyTo(Means, 0);
        var coupling = Residual.Coupling;
        if (residual.IsCarried)
        {
            residual.Coupling!.CopyTo(coupling ??= new double[Matrix.Rows], 0);
        }

        Residual = residual with { Coupling = coupling };
    }

    private static double[] CheckedMean(IReadOnlyList<double> mean)
    {
        Require.ParameterCount(mean.Count, "belief");
        double[] means = [.. mean];
        Require.Finite(means, "prior mean");
        return means;
    }

    private static double[] CheckedVariances(int count, Func<int, double> variance)
    {
        var variances = new double[Triangle.Pad(count)];
        for (var i = 0; i < count; i++)
        {
            variances[i] = Require.Variance(variance(i), $"prior variance of parameter {i}");
        }

        return variances;
    }

    private static double[] CeilingsOver(double[] variances) => Array.ConvertAll(variances, variance => variance * CeilingOverPrior);

    private double[,] Tabulate(Func<int, int, double> entry)
    {
        var table = new double[Dimension, Dimension];
        for (var column = 0; column < Dimension; column++)
        {
            for (var row = 0; row < Dimension; row++)
            {
                table[row, column] = entry(row, column);
            }
        }

        return table;
    }
}
