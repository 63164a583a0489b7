using System.Runtime.InteropServices;

namespace Ktd.Functional;

/// <summary>
/// The evidence that a term must show, as a squared z-score, beside the terms that are in the fit. The best of m useless choices shows
/// about 2·ln m by chance, so each choice that went into a term adds to its price: a new column, a new knot, and what to multiply.
/// </summary>
/// <param name="design">The rows.</param>
/// <param name="scorePrice">The price of using the score, whose weights were fitted too.</param>
internal sealed class Prices(Design design, double scorePrice)
{
    private const double Coefficient = 2;
    private const double Knot = 4;

    private readonly int[] columnUses = new int[design.Columns.Length];
    private readonly Dictionary<Factor, int> splitUses = [];
    private readonly int scoreColumn = design.ScoreColumn;
    private readonly int columnCount = design.Varying.Length;
    private int columnsInUse;

    public Prices Counting(IEnumerable<Term> terms)
    {
        foreach (var term in terms)
        {
            Count(term, 1);
        }

        return this;
    }

    /// <summary>Notes that a term has entered the fit (1) or left it (−1).</summary>
    public void Count(Term term, int change)
    {
        foreach (var factor in term.Factors)
        {
            columnsInUse -= Math.Sign(columnUses[factor.Column]);
            columnUses[factor.Column] += change;
            columnsInUse += Math.Sign(columnUses[factor.Column]);
            CollectionsMarshal.GetValueRefOrAddDefault(splitUses, factor.Split, out _) += change;
        }
    }

    /// <summary>The price of a term that is not in the fit.</summary>
    public double Of(ReadOnlySpan<Factor> factors)
    {
        var price = Coefficient;
        foreach (var factor in factors)
        {
            price += columnUses[factor.Column] > 0 ? 2 * Math.Log(columnsInUse) : OfNewColumn(factor.Column);
            price += factor.Shape == Shape.Line || splitUses.GetValueOrDefault(factor.Split) > 0 ? 0 : OfNewSplit(factor);
        }

        return price;
    }

    /// <summary>The price of a term that is in the fit.</summary>
    public double OfMember(Term term)
    {
        Count(term, -1);
        var price = Of(term.Factors);
        Count(term, 1);
        return price;
    }

    private double OfNewColumn(int column) => (2 * Math.Log(columnCount + 1)) + (column == scoreColumn ? scorePrice : 0);

    private double OfNewSplit(Factor factor)
    {
        var bins = design.Columns[factor.Column].BinCount;
        if (!factor.IsText)
        {
            return Math.Min(Knot, 2 * Math.Log(Math.Max(bins - 1, 1)));
        }

        // Each value may fall on either side of a set.
        return factor.Levels.Count == 1 ? 2 * Math.Log(bins - 1) : 2 * Math.Log(2) * (bins - 1);
    }
}
