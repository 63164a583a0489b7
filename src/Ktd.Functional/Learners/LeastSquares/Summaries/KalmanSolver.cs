using System.Numerics.Tensors;
using static Ktd.Functional.Elimination;

namespace Ktd.Functional;

/// <summary>
/// The posterior P = (P₀⁻¹ + A)⁻¹, θ̂ = θ₀ + P·(b − A·θ₀). Factoring the precision from its last row up, as Wᵀ·D⁻¹·W,
/// gives the belief's own form P = L·D·Lᵀ with L = W⁻¹, so that P is never formed.
/// </summary>
internal sealed class KalmanSolver(KalmanState initial, SummarySettings settings) : SummarySolver<KalmanState>(initial)
{
    private readonly int dimension = settings.Dimension;

    public override (KalmanState? State, double Condition) Solve(Totals sums, double weight, OpenEpisode? episode, long steps)
    {
        var prior = Initial.Belief;
        var slope = Slope(sums.Matrix, prior.Means, weight);
        var precision = Information(prior);
        precision.Add(sums.Matrix, weight);

        // Rounding errors scale with each diagonal entry as it was before anything was subtracted from it.
        double[] gross = [.. Enumerable.Range(0, dimension).Select(i => precision[i][i] + (weight * sums.Cancelled[i]))];
        if (Factorise(precision) is not { } scales)
        {
            return (null, double.PositiveInfinity);
        }

        Invert(precision);
        double[] means = [.. prior.Means];
        var step = Project(precision, slope);
        var scaledRow = new double[dimension];
        TensorPrimitives.Multiply(step, scales, step);
        var unit = Triangle.Identity(dimension);
        var condition = 0.0;
        for (var i = 0; i < dimension; i++)
        {
            var row = precision[i];
            means[i] += TensorPrimitives.Dot<double>(row, step.AsSpan(0, i + 1));
            TensorPrimitives.Multiply(row, scales.AsSpan(0, i + 1), scaledRow);
            condition += gross[i] * TensorPrimitives.Dot<double>(row, scaledRow.AsSpan(0, i + 1));
            for (var j = 0; j < i; j++)
            {
                unit[i, j] = row[j];
            }
        }

        Require.Finite(means, "posterior mean");
        var residual = default(Residual);
        if (episode is var (trace, variance, _))
        {
            var mean = TensorPrimitives.Dot<double>(trace.AsSpan(0, dimension), means) - trace[^1];
            residual = new(true, mean, variance / weight, Project(precision, trace));
        }

        var covariance = new FactoredCovariance(unit, scales, prior.Form.Ceilings) { Residual = residual };
        return (new(new(means, covariance), steps), condition);
    }

    public override (Totals Sums, long Steps) RemovePrior(KalmanState state)
    {
        Require.Length(state.Belief.Dimension, dimension, "state's belief");
        var sums = new Totals(settings);
        sums.Add(Information(state.Belief), Information(Initial.Belief));
        return (sums, state.Steps);
    }

    /// <summary>weight·(b − A·θ).</summary>
    private double[] Slope(SumMatrix sums, double[] means, double weight)
    {
        var slope = sums[dimension][..dimension].ToArray();
        for (var i = 0; i < dimension; i++)
        {
            slope[i] -= TensorPrimitives.Dot<double>(sums[i], means.AsSpan(0, i + 1));
            AddMultiple(sums[i][..i], -means[i], slope);
        }

        TensorPrimitives.Multiply(slope, weight, slope);
        return slope;
    }

    /// <summary>A belief as sums: each row w of W is one observation of wᵀθ, with its entry of D as the variance.</summary>
    private SumMatrix Information(Belief belief)
    {
        var factored = belief.Factored();
        var rows = new SumMatrix(dimension, isSymmetric: true);
        var observed = new double[settings.Size];
        for (var j = 0; j < dimension; j++)
        {
            factored.Unit.CopyColumn(j, observed);
            for (var i = j; i < dimension; i++)
            {
                rows.Rows[i][j] = observed[i];
            }
        }

        Invert(rows);
        var products = new OuterProducts(settings.Size, isSymmetric: true);
        var observation = new SumRow(settings.Size, isSparse: true);
        for (var i = 0; i < dimension; i++)
        {
            observation.Load(rows[i]);
            observation.AddToLast(TensorPrimitives.Dot<double>(rows[i], belief.Means.AsSpan(0, i + 1)));
            products.AddSquare(observation, 1 / factored.Scales[i]);
        }

        return products.Peek()!;
    }

    /// <summary>Overwrites a precision with W, and returns D, padded. Null if a pivot is lost in rounding.</summary>
    private double[]? Factorise(SumMatrix precision)
    {
        var scales = new double[Triangle.Pad(dimension)];
        for (var i = dimension - 1; i >= 0; i--)
        {
            var row = precision[i];
            for (var j = dimension - 1; j > i; j--)
            {
                AddMultiple(precision[j][..(i + 1)], -precision.Rows[j][i] / scales[j], row);
            }

            scales[i] = 1 / row[i];
            if (!(scales[i] > 0 && double.IsFinite(scales[i])))
            {
                return null;
            }

            TensorPrimitives.Divide(row, row[i], row);
        }

        return scales;
    }

    /// <summary>Inverts a unit lower triangle in place.</summary>
    private void Invert(SumMatrix unit)
    {
        for (var i = 1; i < dimension; i++)
        {
            var row = unit[i];
            for (var j = 0; j < i; j++)
            {
                row[j] = 0 - row[j];
                AddMultiple(unit[j][..j], row[j], row);
            }
        }
    }

    /// <summary>Lᵀx, padded.</summary>
    private double[] Project(SumMatrix unit, double[] x)
    {
        var projection = new double[Triangle.Pad(dimension)];
        for (var i = 0; i < dimension; i++)
        {
            AddMultiple(unit[i], x[i], projection);
        }

        return projection;
    }
}
