namespace Ktd.Functional;

/// <summary>Where the parameters of a table lie in a larger one. The places rise.</summary>
internal sealed record Embedding(int[] Places, int Size)
{
    public static Embedding Of(Basis table, Basis wider) => new(table.PlacesIn(wider), (int)wider.Size);

    /// <summary>A vector over the smaller table, as one over the larger.</summary>
    public double[] Embed(ReadOnlySpan<double> values, double elsewhere = 0)
    {
        var embedded = new double[Size];
        Array.Fill(embedded, elsewhere);
        for (var i = 0; i < Math.Min(Places.Length, values.Length); i++)
        {
            embedded[Places[i]] = values[i];
        }

        return embedded;
    }
}
