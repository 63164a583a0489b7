namespace Ktd.Functional;

/// <summary>Lays states out as the columns that terms are selected on.</summary>
internal static class Designs
{
    /// <summary>Enough to estimate a variance from. More groups than this are joined with their neighbours.</summary>
    private const int MostClusters = 128;

    /// <param name="basis">The scalings and text values.</param>
    /// <param name="states">The state of each row.</param>
    /// <param name="weights">The weight of each row.</param>
    /// <param name="groups">Runs of rows that are independent, in order.</param>
    public static Design Of(Basis basis, Observation[] states, double[] weights, Rows[] groups)
    {
        var layout = Inputs.Of(basis);
        int[] logged = [.. Enumerable.Range(0, layout.Numbers).Where(column => basis.Scalings[column].HasLongTail())];
        int[] wanted = [.. Enumerable.Range(0, layout.Numbers), .. logged.Select(layout.Log)];
        var values = Read(new(basis, score: [], logged), states, [.. wanted, .. Enumerable.Range(layout.Text(0), layout.Texts)]);
        var unused = BinnedColumn.OfNumbers(new double[states.Length]);
        BinnedColumn[] numbers = [.. Enumerable.Repeat(unused, layout.Text(0))];
        foreach (var (input, column) in InParallel.Map(wanted, input => (input, BinnedColumn.OfNumbers(values[input]))))
        {
            // The logarithm of a column that has two values only repeats it.
            numbers[input] = input < layout.Numbers || column.BinCount > 2 ? column : unused;
        }

        var texts = basis.Levels.All.Select((levels, text) => BinnedColumn.OfText(values[layout.Text(text)], levels.Count));
        return new([.. numbers, .. texts], Array.ConvertAll(weights, Math.Sqrt), Joined(groups));
    }

    /// <summary>The wanted inputs of every state, by input.</summary>
    private static double[][] Read(InputReader reader, Observation[] states, int[] wanted)
    {
        var values = new double[reader.Count][];
        Array.ForEach(wanted, input => values[input] = new double[states.Length]);
        var inputs = new double[reader.Count];
        for (var row = 0; row < states.Length; row++)
        {
            reader.Read(states[row], inputs);
            foreach (var input in wanted)
            {
                values[input][row] = inputs[input];
            }
        }

        return values;
    }

    private static Rows[] Joined(Rows[] groups)
    {
        var count = Math.Min(groups.Length, MostClusters);
        int First(int cluster) => (int)((long)cluster * groups.Length / count);
        return [.. Enumerable.Range(0, count).Select(i => new Rows(groups[First(i)].Start, groups[First(i + 1) - 1].End))];
    }
}
