using System.Collections.Frozen;
using System.Numerics.Tensors;

namespace Ktd.Functional;

/// <summary>Turns a state into its <see cref="Inputs"/>. A logarithm is measured from that of its column's mean.</summary>
internal sealed class InputReader
{
    private readonly Inputs layout;
    private readonly Scaling[] scalings;
    private readonly double[] score;
    private readonly int[] logged;
    private readonly double[] centres;
    private readonly double[] deviations;
    private readonly double[] lows;
    private readonly double[] highs;
    private readonly FrozenDictionary<string, int>[] places;

    /// <param name="basis">The scalings and text values.</param>
    /// <param name="score">The score's weights, or none.</param>
    /// <param name="logged">The number columns whose logarithms are wanted. The others' are 0.</param>
    public InputReader(Basis basis, double[] score, int[] logged)
    {
        layout = Inputs.Of(basis);
        scalings = basis.Scalings.All;
        this.score = score;
        this.logged = logged;
        centres = [.. scalings.Select(scaling => scaling.Mean), .. scalings.Select(scaling => Inputs.Logarithm(scaling.Mean, scaling))];
        deviations = Array.ConvertAll(scalings, scaling => scaling.Deviation);
        places = [.. basis.Levels.All.Select((_, text) => Indicators.Places(basis, text))];
        lows = new double[layout.Score];
        highs = new double[layout.Score];
        ReadNumbers(Array.ConvertAll(scalings, scaling => scaling.Range.Min), lows);
        ReadNumbers(Array.ConvertAll(scalings, scaling => scaling.Range.Max), highs);
    }

    public int Count => layout.Count;

    public void Read(Observation state, Span<double> inputs)
    {
        ReadNumbers(state.NumberCells, inputs);
        inputs[layout.Score] = ScoreOf(inputs);
        for (var text = 0; text < places.Length; text++)
        {
            inputs[layout.Text(text)] = places[text].TryGetValue(state.TextCells[text], out var place) ? place : -1;
        }
    }

    /// <summary>The inputs of the nearest state within the range of the log.</summary>
    public void Bound(ReadOnlySpan<double> inputs, Span<double> bounded)
    {
        inputs.CopyTo(bounded);
        TensorPrimitives.Max(inputs[..layout.Score], lows, bounded);
        TensorPrimitives.Min(bounded[..layout.Score], highs, bounded);
        bounded[layout.Score] = ScoreOf(bounded);
    }

    private void ReadNumbers(double[] numbers, Span<double> inputs)
    {
        TensorPrimitives.Subtract(numbers, centres.AsSpan(0, numbers.Length), inputs);
        TensorPrimitives.Divide(inputs[..numbers.Length], deviations, inputs);
        inputs[numbers.Length..layout.Score].Clear();
        foreach (var column in logged)
        {
            inputs[layout.Log(column)] = Inputs.Logarithm(numbers[column], scalings[column]) - centres[layout.Log(column)];
        }
    }

    private double ScoreOf(ReadOnlySpan<double> inputs) => score.Length == 0 ? 0 : TensorPrimitives.Dot(score, inputs[..score.Length]);
}
