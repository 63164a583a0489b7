namespace Ktd.Functional;

/// <summary>Writes ∂V/∂θ for an observation into a span of zeros. It must be pure, and must not keep the spans.</summary>
public delegate void GradientFunction<in TObservation>(ReadOnlySpan<double> parameters, TObservation observation, Span<double> gradient);

/// <summary>Computes a model's value and gradient. Owns its scratch space.</summary>
internal abstract class Gradient<TObservation>
{
    /// <summary>The gradient of the latest <see cref="Evaluate"/>.</summary>
    public abstract FeatureVector Vector { get; }

    /// <summary>The most values that <see cref="Vector"/> stores.</summary>
    public abstract int Width { get; }

    public static Gradient<TObservation> Of(Model<TObservation> model, GradientFunction<TObservation>? given) =>
        given is null && model is Features<TObservation> features
            ? new LinearGradient<TObservation>(features)
            : new DenseGradient<TObservation>(model, given ?? new CentralDifferences<TObservation>(model).Write);

    /// <summary>Returns the value, and leaves the gradient in <see cref="Vector"/>.</summary>
    public abstract double Evaluate(ReadOnlySpan<double> parameters, TObservation observation);
}

/// <summary>∇V = φ, kept as sparse as it came.</summary>
internal sealed class LinearGradient<TObservation>(Features<TObservation> features) : Gradient<TObservation>
{
    private readonly HeldFeatures held = new();

    public override FeatureVector Vector => held.Vector;

    public override int Width => features.Width;

    public override double Evaluate(ReadOnlySpan<double> parameters, TObservation observation)
    {
        held.Load(features, observation);
        return Require.Finite(held.Vector.Dot(parameters), "model's output");
    }
}

internal sealed class DenseGradient<TObservation>(Model<TObservation> model, GradientFunction<TObservation> write)
    : Gradient<TObservation>
{
    private readonly double[] gradient = new double[model.ParameterCount];

    public override FeatureVector Vector => new(gradient);

    public override int Width => gradient.Length;

    public override double Evaluate(ReadOnlySpan<double> parameters, TObservation observation)
    {
        var value = model.Evaluate(parameters, observation);
        Array.Clear(gradient);
        write(parameters, observation, gradient);
        Require.Finite(gradient, "model's gradient");
        return value;
    }
}

/// <summary>∂V/∂θᵢ ≈ (V(θ + h·eᵢ) − V(θ − h·eᵢ))/2h. A batched model takes the points of several parameters in one call.</summary>
internal sealed class CentralDifferences<TObservation>(Model<TObservation> model)
{
    /// <summary>The cube root of the machine precision, which balances truncation against rounding at about 1e-10 each.</summary>
    private const double RelativeStep = 6e-6;

    private const int BatchParameters = 16;
    private const int BatchPoints = 2 * BatchParameters;

    private readonly double[] points = new double[model.ParameterCount * (model.IsBatched ? BatchPoints : 1)];
    private readonly double[] memo = new double[model.MemoLength * BatchPoints];

    public void Write(ReadOnlySpan<double> parameters, TObservation observation, Span<double> gradient)
    {
        if (model.IsBatched)
        {
            WriteInBatches(parameters, observation, gradient);
            return;
        }

        parameters.CopyTo(points);
        for (var i = 0; i < parameters.Length; i++)
        {
            var (above, below) = Around(parameters[i]);
            points[i] = above;
            var rise = model.Compute(points, observation);
            points[i] = below;
            gradient[i] = (rise - model.Compute(points, observation)) / (above - below);
            points[i] = parameters[i];
        }
    }

    private static (double Above, double Below) Around(double parameter)
    {
        var step = RelativeStep * Math.Max(1, Math.Abs(parameter));
        return (parameter + step, parameter - step);
    }

    private void WriteInBatches(ReadOnlySpan<double> parameters, TObservation observation, Span<double> gradient)
    {
        for (var i = 0; i < parameters.Length; i++)
        {
            points.AsSpan(i * BatchPoints, BatchPoints).Fill(parameters[i]);
        }

        Span<double> values = stackalloc double[BatchPoints];
        for (var first = 0; first < parameters.Length; first += BatchParameters)
        {
            var count = Math.Min(BatchParameters, parameters.Length - first);
            for (var k = 0; k < count; k++)
            {
                var pair = PairOf(first, k);
                (pair[0], pair[1]) = Around(parameters[first + k]);
            }

            model.ComputeBatch(new(points, 0, memo, values), observation);
            for (var k = 0; k < count; k++)
            {
                var pair = PairOf(first, k);
                gradient[first + k] = (values[2 * k] - values[(2 * k) + 1]) / (pair[0] - pair[1]);
                pair.Fill(parameters[first + k]);
            }
        }
    }

    /// <summary>Where a batch's k-th parameter stands in the two points that move it.</summary>
    private Span<double> PairOf(int first, int k) => points.AsSpan(((first + k) * BatchPoints) + (2 * k), 2);
}
