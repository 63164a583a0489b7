using System.Numerics.Tensors;
using System.Text.Json.Serialization;

namespace Ktd.Functional;

/// <summary>How the parameters drift: before each transition, P becomes (1 + η)·P + Q (eq. 61). Compared by value.</summary>
[JsonConverter(typeof(ProcessNoiseJsonConverter))]
public sealed record ProcessNoise
{
    private ProcessNoise()
    {
    }

    /// <summary>The parameters stay as they are.</summary>
    public static ProcessNoise None { get; } = new();

    /// <summary>The proportional rate η.</summary>
    public double Eta { get; private init; }

    /// <summary>Whether there is an additive part Q.</summary>
    public bool IsAdditive => Scalar > 0 || Variances is not null || Matrix is not null;

    internal bool IsDiagonal => Matrix is null;

    internal double Scalar { get; private init; }

    internal double[]? Variances { get; private init; }

    internal Triangle? Matrix { get; private init; }

    /// <summary>The matrix as L·D·Lᵀ, nudged just enough to be definite.</summary>
    private (Triangle Unit, double[] Scales)? Factor { get; init; }

    /// <summary>
    /// η·P (§7.1): the learner remembers about the last 1/η transitions. A direction that the data does not excite
    /// stops growing at a million times its prior variance.
    /// </summary>
    public static ProcessNoise Proportional(double eta) => None.WithEta(eta);

    /// <summary>Q = <paramref name="variance"/>·I: every parameter takes a random walk.</summary>
    public static ProcessNoise Additive(double variance) => new() { Scalar = Require.NonNegative(variance, "process noise variance") };

    /// <summary>A diagonal Q. A zero keeps its parameter still.</summary>
    public static ProcessNoise Additive(IReadOnlyList<double> variances)
    {
        static double Checked(double variance, int i) => Require.NonNegative(variance, $"process noise variance of parameter {i}");
        return new() { Variances = [.. variances.Select(Checked)] };
    }

    /// <summary>Any symmetric positive semi-definite Q.</summary>
    public static ProcessNoise Additive(double[,] covariance)
    {
        var matrix = Factorisation.FromSymmetric(covariance, "process noise covariance");
        foreach (var nudge in (ReadOnlySpan<double>)[1e-13, 1e-10])
        {
            var nudged = matrix.Copy();
            for (var i = 0; i < matrix.Size; i++)
            {
                nudged[i, i] += (nudge * Math.Abs(matrix[i, i])) + 1e-200;
            }

            if (Factorisation.Factorise(nudged) is (var unit, var scales, Definite: true))
            {
                return new() { Matrix = matrix, Factor = (unit, scales) };
            }
        }

        throw Fail.Setting($"The process noise covariance is not positive semi-definite.");
    }

    /// <summary>The same additive part, with this proportional rate.</summary>
    public ProcessNoise WithEta(double eta) =>
        eta is >= 0 and <= Belief.CeilingOverPrior
            ? this with { Eta = eta }
            : throw Fail.Setting($"The proportional process noise η must be zero or positive (up to 1e6), but is {eta}.");

    /// <inheritdoc/>
    public bool Equals(ProcessNoise? other) =>
        other is not null && Eta == other.Eta && Scalar == other.Scalar && Variances.AsSpan().SequenceEqual(other.Variances)
        && (Matrix is null ? other.Matrix is null : other.Matrix is not null && Matrix.HasSameEntries(other.Matrix));

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(Eta, Scalar);

    internal void CheckDimension(int dimension) =>
        Require.Length(Variances?.Length ?? Matrix?.Size ?? dimension, dimension, "process noise");

    /// <summary>An entry of D in Q = L·D·Lᵀ. For a diagonal Q it is that parameter's variance.</summary>
    internal double Pivot(int parameter) => Factor?.Scales[parameter] ?? Variances?[parameter] ?? Scalar;

    /// <summary>Writes a column of L in Q = L·D·Lᵀ.</summary>
    internal void CopyFactorColumn(int parameter, Span<double> column)
    {
        column.Clear();
        column[parameter] = 1;
        Factor?.Unit.CopyColumn(parameter, column);
    }

    /// <summary>product += Q·x.</summary>
    internal void Multiply(ReadOnlySpan<double> x, Span<double> product)
    {
        if (Matrix is not null)
        {
            Kernel.Best.MultiplySymmetric(Matrix, x, product);
        }
        else if (Variances is not null)
        {
            var head = product[..Variances.Length];
            TensorPrimitives.MultiplyAdd(x[..head.Length], Variances, head, head);
        }
        else
        {
            new FeatureVector(x).AddTo(product, Scalar);
        }
    }

    /// <summary>symmetric += Q.</summary>
    internal void AddTo(Triangle symmetric)
    {
        if (Matrix is not null)
        {
            symmetric.ScaleAdd(1, Matrix);
        }
        else if (Variances is not null)
        {
            for (var i = 0; i < symmetric.Size; i++)
            {
                symmetric[i, i] += Variances[i];
            }
        }
        else
        {
            symmetric.AddToDiagonal(Scalar);
        }
    }
}
