using System.Buffers;
using System.Numerics.Tensors;

namespace Ktd.Functional;

/// <summary>A multilayer perceptron whose vector lanes run across sigma points.</summary>
internal sealed class Perceptron : Model<double[]>
{
    private const int StackLimit = 2048;

    private readonly int[] layers;
    private readonly int widest;

    private Perceptron(int[] layers, double[] initial)
        : base(initial.Length, "perceptron", initial) => (this.layers, widest) = (layers, layers.Max());

    internal override bool IsBatched => true;

    public static Perceptron Create(int inputs, IReadOnlyList<int> hidden, long seed)
    {
        int[] layers = [Require.AtLeast(inputs, 1, "number of inputs"), .. hidden.Select(units => Require.AtLeast(units, 1, "width of a hidden layer")), 1];
        var initial = new double[Require.ParameterCount(layers.Zip(layers[1..], (fanIn, units) => (fanIn + 1.0) * units).Sum(), "perceptron")];
        var random = RandomSource.FromSeed(seed);
        var next = 0;
        for (var layer = 1; layer < layers.Length; layer++)
        {
            var fanIn = layers[layer - 1];
            for (var i = 0; i < layers[layer] * (fanIn + 1); i++)
            {
                (var draw, random) = random.NextGaussian();
                initial[next++] = i % (fanIn + 1) == 0 ? 0 : draw / Math.Sqrt(fanIn);
            }
        }

        return new(layers, initial);
    }

    internal override double Compute(ReadOnlySpan<double> parameters, double[] observation)
    {
        var value = 0.0;
        ComputeBatch(parameters, observation, new Span<double>(ref value));
        return value;
    }

    internal override void ComputeBatch(ReadOnlySpan<double> parameters, double[] observation, Span<double> values)
    {
        Require.Observation(observation, layers[0]);
        var points = values.Length;
        var half = widest * points;
        var rented = half > StackLimit ? ArrayPool<double>.Shared.Rent(2 * half) : null;
        var scratch = rented ?? stackalloc double[2 * half];
        Span<double> input = scratch[..half], output = scratch[half..];
        for (var i = 0; i < observation.Length; i++)
        {
            input.Slice(i * points, points).Fill(observation[i]);
        }

        for (var layer = 1; layer < layers.Length; layer++)
        {
            var isLast = layer == layers.Length - 1;
            var sums = isLast ? values : output[..(layers[layer] * points)];
            var length = (layers[layer - 1] + 1) * sums.Length;
            Kernel.Best.Layer(parameters[..length], input[..(layers[layer - 1] * points)], points, sums);
            parameters = parameters[length..];
            if (!isLast)
            {
                TensorPrimitives.Tanh(sums, input);
            }
        }

        if (rented is not null)
        {
            ArrayPool<double>.Shared.Return(rented);
        }
    }
}
