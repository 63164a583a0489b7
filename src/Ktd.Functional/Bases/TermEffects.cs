using System.Numerics.Tensors;

namespace Ktd.Functional;

/// <summary>Measures how much the terms and the columns matter in the log that they were selected on.</summary>
internal static class TermEffects
{
    private const int MostStates = 2000;

    /// <summary>The fit's terms, with their deviations and the columns' effects.</summary>
    public static TermSet Measured(TermFit fit, Basis columns, Sample sample)
    {
        var stride = 1 + (sample.Steps.Length / MostStates);
        var random = RandomSource.FromSeed(0);
        var picked = Enumerable.Range(0, sample.Steps.Length / stride).Select(i => i * stride);
        int[] steps = [.. picked.OrderBy(t => random.Fork(t).NextDouble().Value)];
        var states = Array.ConvertAll(steps, t => sample.Steps[t].State);
        var copies = Array.ConvertAll(steps, t => sample.Copies[t]);
        var total = copies.Sum();
        double Mean(Func<int, double> ofRow) => copies.Select((weight, row) => weight * ofRow(row)).Sum() / total;

        var features = fit.Terms.ToFeatures(columns);
        var rows = Array.ConvertAll(states, features.Of);
        double Deviation(int term)
        {
            var mean = Mean(row => rows[row][term]);
            return Math.Sqrt(Mean(row => (rows[row][term] - mean) * (rows[row][term] - mean)));
        }

        // Half the mean square of the change is the variance that the column causes, alone or with others.
        var values = Array.ConvertAll(rows, row => TensorPrimitives.Dot<double>(row, fit.Coefficients.All));
        double Effect(int column)
        {
            double Change(int row) =>
                features.Evaluate(fit.Coefficients.All, Swapped(states[row], states[(row + 1) % states.Length], column)) - values[row];
            return IsRead(fit.Terms, column, Inputs.Of(columns)) ? Math.Sqrt(Mean(row => Math.Pow(Change(row), 2)) / 2) : 0;
        }

        return fit.Terms with
        {
            Deviations = Enumerable.Range(0, fit.Terms.Terms.Count).Select(Deviation).ToArray(),
            ColumnEffects = Enumerable.Range(0, columns.Schema.Columns.Count).Select(Effect).ToArray(),
        };
    }

    private static bool IsRead(TermSet terms, int column, Inputs inputs) =>
        column < inputs.Numbers
            ? terms.Reads(column) || terms.Reads(inputs.Log(column))
            : terms.Reads(inputs.Text(column - inputs.Numbers));

    /// <summary>The state with one cell of another, counting the numbers before the texts.</summary>
    private static Observation Swapped(Observation state, Observation other, int column)
    {
        var text = column - state.Numbers.Length;
        return text < 0
            ? new(state.Numbers.SetItem(column, other.Numbers[column]), state.Texts)
            : new(state.Numbers, state.Texts.SetItem(text, other.Texts[text]));
    }
}
