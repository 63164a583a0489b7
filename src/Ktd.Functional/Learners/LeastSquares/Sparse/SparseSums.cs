namespace Ktd.Functional;

/// <summary>All that sparse LSTD keeps of its logs, for its values and for their errors. It holds no prior. Compared by value.</summary>
/// <param name="Equations">The equations.</param>
/// <param name="Draws">Draws of their error.</param>
/// <param name="Trace">What the last row passed on to the next of its episode; empty if the episode ended.</param>
internal sealed record SparseSums(SparseEquations Equations, ErrorDraws Draws, StoredFeatures Trace) : ISavable
{
    /// <summary>The sums of both logs, in which an unfinished episode counts as truncated.</summary>
    public SparseSums Plus(SparseSums other) => new(Equations.Plus(other.Equations), Draws.Plus(other.Draws), StoredFeatures.None);

    /// <summary>The same sums among more features, with feature j moved to places[j].</summary>
    public SparseSums Renumbered(int[] places, int size)
    {
        double[] Moved(double[] vector)
        {
            var moved = new double[size];
            for (var j = 0; j < places.Length; j++)
            {
                moved[places[j]] = vector[j];
            }

            return moved;
        }

        var (matrix, rewards, ends, level) = Equations;
        var trace = Trace with { Indices = Array.ConvertAll(Trace.Indices, j => places[j]) };
        return new(new(matrix.Renumbered(places, size), Moved(rewards), Moved(ends), level), Draws.Renumbered(places, size), trace);
    }
}
