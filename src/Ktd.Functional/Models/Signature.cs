namespace Ktd.Functional;

/// <summary>
/// One number for what a model makes of an observation: its value at fixed, irregular parameters. Two observations that the
/// model can tell apart almost surely have different ones. Unlike a hash code, it is the same in every process.
/// </summary>
internal sealed class Signature<TObservation>(Model<TObservation> model)
{
    // A nonlinear model is only sure to be defined near where it starts.
    private const double Nudge = 0.01;

    private readonly double[] parameters = model is Features<TObservation>
        ? []
        : [.. model.InitialParameters.Select((start, i) => start + (Nudge * Irregular(i)))];

    public double Of(TObservation observation)
    {
        if (model is not Features<TObservation> features)
        {
            return model.Evaluate(parameters, observation);
        }

        var buffer = features.Buffers.Take();
        var vector = buffer.Load(observation);
        var sum = 0.0;
        for (var k = 0; k < vector.Values.Length; k++)
        {
            sum += vector.Values[k] * Irregular(vector.IndexOf(k));
        }

        features.Buffers.Return(buffer);
        return sum;
    }

    /// <summary>A number from 1 to 2. The index is mixed, so that no two sets of indices are likely to have the same sum.</summary>
    private static double Irregular(int index)
    {
        var bits = (ulong)(index + 1) * 0x9E3779B97F4A7C15;
        bits = (bits ^ (bits >> 29)) * 0xBF58476D1CE4E5B9;
        return BitConverter.UInt64BitsToDouble(0x3FF0000000000000 | (bits >> 12));
    }
}
