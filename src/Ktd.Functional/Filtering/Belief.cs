using System.Collections.Immutable;
using System.Runtime.InteropServices;
using System.Text.Json.Serialization;

namespace Ktd.Functional;

/// <summary>
/// What is known about the parameters θ: a mean and a positive definite covariance. Immutable, and compared by value.
/// In the middle of an episode with coloured noise it also remembers the residual ω (eq. 106).
/// </summary>
[JsonConverter(typeof(BeliefJsonConverter))]
public sealed class Belief : IEquatable<Belief>, IRemembersEpisode<Belief>
{
    /// <summary>How far η·P may raise a variance above its prior. Unchecked, it overflows where the data never goes.</summary>
    internal const double CeilingOverPrior = 1e6;

    internal Belief(double[] means, CovarianceForm form)
    {
        Means = means;
        Form = form;
    }

    /// <summary>The number of parameters.</summary>
    public int Dimension => Means.Length;

    /// <summary>The estimate θ̂.</summary>
    public ImmutableArray<double> Mean => ImmutableCollectionsMarshal.AsImmutableArray(Means);

    // A fold overwrites these only in a belief that it made and has not yet handed out.
    internal double[] Means { get; }

    internal CovarianceForm Form { get; }

    /// <summary>A belief with covariance <paramref name="variance"/>·I.</summary>
    public static Belief Isotropic(IReadOnlyList<double> mean, double variance) =>
        Diagonal(mean, [.. Enumerable.Repeat(Require.Variance(variance, "prior variance"), mean.Count)]);

    /// <summary>A belief in which the parameters are independent.</summary>
    public static Belief Diagonal(IReadOnlyList<double> mean, IReadOnlyList<double> variances)
    {
        var means = CheckedMean(mean);
        Require.Length(variances.Count, means.Length, "list of prior variances");
        var scales = CheckedVariances(means.Length, i => variances[i]);
        return new(means, new FactoredCovariance(Triangle.Identity(means.Length), scales, CeilingsOver(scales)));
    }

    /// <summary>
    /// A belief around zero that stays diagonal as it learns. As the prior of a linear learner, it makes a step cost only as much as its
    /// non-zero features, for up to 2²⁴ parameters. It gives up all correlations: it needs more data, and its deviations are too small.
    /// </summary>
    public static Belief KeptDiagonal(int dimension, double variance)
    {
        var size = ModelSize.Checked(dimension, "belief");
        return KeptDiagonal(new double[size], [.. Enumerable.Repeat(Require.Variance(variance, "prior variance"), size)]);
    }

    /// <summary><see cref="KeptDiagonal(int, double)"/>, with a mean and a variance for each parameter.</summary>
    public static Belief KeptDiagonal(IReadOnlyList<double> mean, IReadOnlyList<double> variances)
    {
        Require.Length(variances.Count, ModelSize.Checked(mean.Count, "belief"), "list of prior variances");
        double[] means = [.. mean];
        Require.Finite(means, "prior mean");
        var padded = CheckedVariances(means.Length, i => variances[i]);
        DatedVariance[] dated = [.. padded.Take(means.Length).Select(variance => new DatedVariance(variance, Time: 0))];
        return new(means, new DiagonalCovariance(dated, CeilingsOver(padded)));
    }

    /// <summary>A belief with any symmetric positive definite covariance.</summary>
    public static Belief Full(IReadOnlyList<double> mean, double[,] covariance)
    {
        var means = CheckedMean(mean);
        Require.Length(covariance.GetLength(0), means.Length, "prior covariance");
        var symmetric = Factorisation.FromSymmetric(covariance, "prior covariance");
        var ceilings = CeilingsOver(CheckedVariances(means.Length, i => covariance[i, i]));
        var (unit, scales, definite) = Factorisation.Factorise(symmetric);
        return definite
            ? new(means, new FactoredCovariance(unit, scales, ceilings))
            : throw Fail.Setting($"The prior covariance is not positive definite.");
    }

    /// <summary>The covariance P, as a new array. Costs O(p³).</summary>
    public double[,] Covariance()
    {
        var dense = Form.ToDense(new(Dimension));
        return Tabulate((row, column) => dense[Math.Max(row, column), Math.Min(row, column)]);
    }

    /// <summary>The lower Cholesky factor L of the covariance (P = L·Lᵀ), as a new array.</summary>
    public double[,] Factor()
    {
        var factor = Factored();
        return Tabulate((row, column) => row < column ? 0 : factor.Unit[row, column] * Math.Sqrt(factor.Scales[column]));
    }

    /// <summary>Draws parameters from the Gaussian with this mean and covariance.</summary>
    public (ImmutableArray<double> Parameters, RandomSource Next) Sample(RandomSource random)
    {
        double[] parameters = [.. Means];
        var next = Form.AddDraw(parameters, random);
        return (ImmutableCollectionsMarshal.AsImmutableArray(parameters), next);
    }

    /// <inheritdoc/>
    public bool Equals(Belief? other) => other is not null && Means.AsSpan().SequenceEqual(other.Means) && Form.IsSame(other.Form);

    /// <inheritdoc/>
    public override bool Equals(object? obj) => Equals(obj as Belief);

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(Dimension, Means[0], Means[^1]);

    /// <summary>Compares by value.</summary>
    public static bool operator ==(Belief? left, Belief? right) => Equals(left, right);

    /// <summary>Compares by value.</summary>
    public static bool operator !=(Belief? left, Belief? right) => !Equals(left, right);

    /// <inheritdoc/>
    public override string ToString()
    {
        var shown = string.Join(", ", Means.Take(8).Select(mean => FormattableString.Invariant($"{mean:G6}")));
        return $"Belief {{ Mean = [{shown}{(Dimension > 8 ? ", …" : "")}] }}";
    }

    Belief IRemembersEpisode<Belief>.WithoutEpisode() => WithoutEpisode();

    /// <inheritdoc cref="IRemembersEpisode{TState}.WithoutEpisode"/>
    internal Belief WithoutEpisode() => Form.Residual.IsCarried ? new(Means, Form.WithoutResidual()) : this;

    /// <summary>The covariance as a factor, in O(p³) if it is not one already.</summary>
    internal FactoredCovariance Factored() => Form.ToFactored(new(Dimension));

    /// <summary>The exact mean and deviation of φᵀθ.</summary>
    internal Estimate Along(in FeatureVector features) =>
        new(Require.Finite(features.Dot(Means), "model's output"), Math.Sqrt(Math.Max(Form.Variance(features), 0)));

    /// <summary>This belief among more parameters. The new ones have mean 0 and are independent of all others.</summary>
    /// <param name="places">Where each present parameter goes. They rise, so a triangle stays a triangle.</param>
    /// <param name="size">How many parameters there will be.</param>
    /// <param name="priorVariance">The new parameters' prior, which sets their ceiling.</param>
    /// <param name="variance">Their variance now, which that ceiling caps.</param>
    internal Belief Widened(int[] places, int size, double priorVariance, double variance)
    {
        var ceiling = priorVariance * CeilingOverPrior;
        var ceilings = new double[Triangle.Pad(size)];
        Array.Fill(ceilings, ceiling, 0, size);
        var wider = Form.Independent(size, Placed(Form.Ceilings, ceilings));
        for (var i = 0; i < size; i++)
        {
            wider[i, i] = Math.Min(variance, ceiling);
        }

        for (var column = 0; column < Dimension; column++)
        {
            for (var row = column; row < Form.ColumnEnd(column); row++)
            {
                wider[places[row], places[column]] = Form[row, column];
            }
        }

        if (Form.Residual is { IsCarried: true, Coupling: { } coupling })
        {
            wider.Residual = Form.Residual with { Coupling = Placed(coupling, new double[ceilings.Length]) };
        }

        return new(Placed(Means, new double[size]), wider);

        double[] Placed(double[] values, double[] among)
        {
            for (var i = 0; i < places.Length; i++)
            {
                among[places[i]] = values[i];
            }

            return among;
        }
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
            // A run of equal variances is checked once, which spares a million messages that are never shown.
            var repeats = i > 0 && variance(i) == variances[i - 1];
            variances[i] = repeats ? variances[i - 1] : Require.Variance(variance(i), $"prior variance of parameter {i}");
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
