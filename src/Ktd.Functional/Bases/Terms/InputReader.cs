using System.Collections.Frozen;
using System.Numerics.Tensors;

namespace Ktd.Functional;

/// <summary>Turns a state into what factors read: its standardised numbers, their score, and the place of each text value.</summary>
internal sealed class InputReader(Basis basis, Items<double> score)
{
    private readonly double[] means = Array.ConvertAll(basis.Scalings.All, scaling => scaling.Mean);
    private readonly double[] deviations = Array.ConvertAll(basis.Scalings.All, scaling => scaling.Deviation);
    private readonly double[] lows = Array.ConvertAll(basis.Scalings.All, scaling => scaling.Standardise(scaling.Range.Min));
    private readonly double[] highs = Array.ConvertAll(basis.Scalings.All, scaling => scaling.Standardise(scaling.Range.Max));
    private readonly FrozenDictionary<string, int>[] places = [.. basis.Levels.All.Select((_, text) => Indicators.Places(basis, text))];

    public int Count => means.Length + 1 + places.Length;

    public void Read(Observation state, Span<double> inputs)
    {
        TensorPrimitives.Subtract(state.NumberCells, means, inputs);
        TensorPrimitives.Divide(inputs[..means.Length], deviations, inputs);
        inputs[means.Length] = ScoreOf(inputs);
        for (var text = 0; text < places.Length; text++)
        {
            inputs[means.Length + 1 + text] = places[text].TryGetValue(state.TextCells[text], out var place) ? place : -1;
        }
    }

    /// <summary>The inputs of the nearest state within the range of the log.</summary>
    public void Bound(ReadOnlySpan<double> inputs, Span<double> bounded)
    {
        inputs.CopyTo(bounded);
        TensorPrimitives.Max(inputs[..means.Length], lows, bounded);
        TensorPrimitives.Min(bounded[..means.Length], highs, bounded);
        bounded[means.Length] = ScoreOf(bounded);
    }

    private double ScoreOf(ReadOnlySpan<double> inputs) => score.Count == 0 ? 0 : TensorPrimitives.Dot(score.All, inputs[..score.Count]);
}
