namespace Ktd.Functional;

/// <summary>A multilayer perceptron whose vector lanes run across sigma points.</summary>
internal sealed class Perceptron : Model<double[]>
{
    private readonly int[] layers;

    private Perceptron(int[] layers, double[] initial)
        : base(initial.Length, "perceptron", initial) => (this.layers, MemoLength) = (layers, layers.Sum());

    internal override bool IsBatched => true;

    /// <summary>The memo holds every unit's output, the inputs first.</summary>
    internal override int MemoLength { get; }

    public static Perceptron Create(int inputs, IReadOnlyList<int> hidden, long seed)
    {
        var widths = hidden.Select(units => Require.AtLeast(units, 1, "width of a hidden layer"));
        int[] layers = [Require.AtLeast(inputs, 1, "number of inputs"), .. widths, 1];
        var initial = new double[ModelSize.Checked(layers.Zip(layers[1..], (fanIn, units) => (fanIn + 1.0) * units).Sum(), "perceptron")];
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
        var memo = MemoLength <= 1024 ? stackalloc double[MemoLength] : new double[MemoLength];
        ComputeBatch(new(parameters, 0, memo, new(ref value)), observation);
        return value;
    }

    internal override void ComputeBatch(Batch batch, double[] observation)
    {
        var points = batch.Values.Length;
        var inputs = batch.Memo[..(layers[0] * points)];
        if (batch.Unchanged == 0)
        {
            Require.Observation(observation, layers[0]);
            for (var i = 0; i < observation.Length; i++)
            {
                inputs.Slice(i * points, points).Fill(observation[i]);
            }
        }

        for (int layer = 1, firstParameter = 0, firstUnit = layers[0]; layer < layers.Length; firstUnit += layers[layer++])
        {
            // A unit depends only on parameters up to its own, so one whose parameters are unchanged keeps its output.
            int perUnit = layers[layer - 1] + 1, units = layers[layer];
            var kept = Math.Clamp((batch.Unchanged - firstParameter) / perUnit, 0, units);
            var outputs = batch.Memo.Slice(firstUnit * points, units * points);
            var weights = batch.Parameters[((firstParameter + (kept * perUnit)) * points)..];
            Kernel.Best.Layer(weights, inputs, points, tanh: layer < layers.Length - 1, outputs[(kept * points)..]);
            inputs = outputs;
            firstParameter += units * perUnit;
        }

        inputs.CopyTo(batch.Values);
    }

    internal override void Describe(IDescription description)
    {
        description.Add("model", $"perceptron of {string.Join('-', layers)}");
        description.AddNumbers("initial parameters", InitialParameters);
    }
}
