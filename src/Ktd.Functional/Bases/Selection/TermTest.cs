namespace Ktd.Functional;

/// <summary>Weighs the evidence for terms in one regression.</summary>
/// <param name="TotalSquares">The sum of the squares of the centred targets.</param>
/// <param name="RowCount">The number of rows.</param>
/// <param name="Clusters">The number of independent clusters of them.</param>
internal sealed record TermTest(double TotalSquares, int RowCount, int Clusters)
{
    /// <summary>A member leaves only when it falls clearly short of its price, so that none goes in and out for ever.</summary>
    private const double Leniency = 0.85;

    /// <summary>The noise is taken to be at least this share of the targets' variance. Without any, selection would never stop.</summary>
    private const double LeastNoise = 1e-4;

    public double Noise(Sweep sweep) => Math.Max(TotalSquares - sweep.Explained, LeastNoise * TotalSquares) / RowCount;

    /// <summary>The squared z-score of a column's gain. Few clusters give a rough variance, and so less evidence.</summary>
    public double Evidence(Sweep sweep, int column)
    {
        var (gain, noise) = (sweep.Gain(column), Noise(sweep));
        var freedom = Math.Max(Clusters - 1, 1);
        var squaredT = gain / Math.Max(sweep.Dispersion(column), 1e-3 * noise);
        return Math.Min(gain / noise, freedom * Math.Log(1 + (squaredT / freedom)));
    }

    /// <summary>Drops the member that falls farthest short of its price, for as long as one does. The constant stays.</summary>
    public void Prune(Term[] terms, Sweep sweep, Prices prices)
    {
        double Paid(int member) => Evidence(sweep, member) / prices.OfMember(terms[member]);
        while (sweep.Members.Length > 1)
        {
            var weakest = sweep.Members.Skip(1).MinBy(Paid);
            if (Paid(weakest) >= Leniency)
            {
                return;
            }

            sweep.Toggle(weakest);
            prices.Count(terms[weakest], -1);
        }
    }
}
