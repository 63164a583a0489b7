using System.Numerics.Tensors;

namespace Ktd.Functional;

/// <summary>A function's values at the sigma points (eq. 78): y⁺ⱼ = g(θ̂ + c·Lⱼ), y⁻ⱼ = g(θ̂ − c·Lⱼ) and y₀ = g(θ̂).</summary>
internal sealed class SigmaImages(int dimension)
{
    private readonly double[] values = new double[(2 * dimension) + 1];

    public Span<double> All => values;

    public Span<double> Plus => values.AsSpan(0, dimension);

    public Span<double> Minus => values.AsSpan(dimension, dimension);

    public ref double Centre => ref values[^1];

    public void CheckFinite()
    {
        if (!TensorPrimitives.IsFiniteAll<double>(values))
        {
            Require.Finite(Centre, "model's output at the mean parameters");
            Require.Finite(Array.Find(values, value => !double.IsFinite(value)), "model's output at a sigma point");
        }
    }

    /// <summary>
    /// Reduces the images to the statistics of eq. 86–88, and uses them up. With δⱼ = (y⁺ⱼ + y⁻ⱼ)/2 − y₀ and
    /// μ = Σδⱼ/c², the mean is y₀ + μ, the slope is aⱼ = (y⁺ⱼ − y⁻ⱼ)/2c, and the variance is aᵀa plus the curvature
    /// Σδⱼ²/c² + (β − α²)·μ².
    /// </summary>
    public (double Mean, double Curvature) Reduce(SigmaWeights weights, Span<double> slope)
    {
        var bend = Minus;
        var squaredSpread = weights.Spread * weights.Spread;
        TensorPrimitives.Subtract(Plus, Minus, slope);
        TensorPrimitives.Multiply(slope, 0.5 / weights.Spread, slope);
        TensorPrimitives.Add(Plus, Minus, bend);
        TensorPrimitives.Subtract(bend, 2 * Centre, bend);
        var shift = 0.5 * TensorPrimitives.Sum<double>(bend) / squaredSpread;
        var curvature = (0.25 * TensorPrimitives.SumOfSquares<double>(bend) / squaredSpread) + (weights.Excess * shift * shift);
        Require.Finite(TensorPrimitives.SumOfSquares<double>(slope) + curvature, "variance of the model's output");
        return (Centre + shift, Math.Max(curvature, 0));
    }

    /// <summary>The mean and deviation of the function (eq. 145). Uses the images up.</summary>
    public Estimate Estimate(SigmaWeights weights)
    {
        var slope = new double[dimension];
        var (mean, curvature) = Reduce(weights, slope);
        return new(mean, Math.Sqrt(TensorPrimitives.SumOfSquares<double>(slope) + curvature));
    }
}
