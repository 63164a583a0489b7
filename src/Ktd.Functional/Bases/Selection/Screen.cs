using System.Numerics.Tensors;
using System.Runtime.InteropServices;

namespace Ktd.Functional;

/// <summary>
/// Draws up the short list of terms to test exactly. Each is a parent times one more factor. It remembers which parents were promising,
/// so that most rounds look at only a few.
/// </summary>
internal sealed class Screen(Design design)
{
    private const int ParentsInRound = 12;
    private const int LeadsInRound = 10;
    private const int MostSeeds = 64;

    private readonly Histograms histograms = new(design);
    private readonly BinnedFit binned = new();

    // Parents and leads are remembered by their outlines, since their knots keep moving.
    private readonly Dictionary<Term, double> promise = [];
    private readonly Dictionary<(Term Parent, int Column), int> refusals = [];
    private double[] inflation = [];

    /// <summary>The terms that the best leads suggest.</summary>
    /// <param name="fit">The fit so far.</param>
    /// <param name="prices">The prices beside its terms.</param>
    /// <param name="isThorough">Whether to try every parent, and every pair of columns.</param>
    public Term[] ShortList(Regression fit, Prices prices, bool isThorough)
    {
        inflation = isThorough || inflation.Length == 0 ? Inflation(fit) : inflation;
        var members = fit.Terms.ToHashSet();
        var splits = fit.Terms.SelectMany(term => term.Factors.Select((factor, i) => (Parent: term.Without(i), Factor: factor))).ToList();
        var siblings = splits.ToLookup(split => (split.Parent, split.Factor.Column), split => split.Factor);
        var parents = fit.Terms.Concat(splits.Select(split => split.Parent)).Where(term => term.Factors.Length < Term.MaxFactors);
        var chosen = isThorough ? parents.Concat(Mirrors(fit)).Concat(Seeds()).Distinct() : MostPromising(parents.Distinct());
        var leads = chosen.ToList().SelectMany(parent => Leads(parent, fit, prices, siblings));
        var best = leads.OrderByDescending(lead => lead.Merit).Take(isThorough ? 2 * LeadsInRound : LeadsInRound).ToList();
        foreach (var lead in best)
        {
            CollectionsMarshal.GetValueRefOrAddDefault(refusals, (Outline(lead.Parent), lead.Column), out _)++;
        }

        return [.. best.SelectMany(lead => lead.Terms()).Distinct().Where(term => !members.Contains(term))];
    }

    /// <summary>Notes that a term of the last short list entered the fit, so that its lead was no false one.</summary>
    public void Accept(Term term)
    {
        foreach (var (index, factor) in term.Factors.Index())
        {
            refusals.Remove((Outline(term.Without(index)), factor.Column));
        }
    }

    /// <summary>Forgets what it learned of other targets or prices.</summary>
    public void Reset()
    {
        promise.Clear();
        refusals.Clear();
        inflation = [];
    }

    private static Term Outline(Term term) => new(term.Factors.Select(factor => factor with { Knot = Math.Round(factor.Knot * 2) }));

    /// <summary>The other side of each split that the fit makes.</summary>
    private static IEnumerable<Term> Mirrors(Regression fit) =>
        fit.Terms.SelectMany(term => term.Factors).SelectMany(factor => new Term[] { new(factor), new(factor.Mirror) });

    private IEnumerable<Term> MostPromising(IEnumerable<Term> parents) =>
        parents.OrderByDescending(parent => promise.GetValueOrDefault(Outline(parent), double.MaxValue))
            .Take(ParentsInRound).Prepend(Term.Constant).Distinct();

    /// <summary>Parents that need not be in the fit, for columns that matter only together.</summary>
    private IEnumerable<Term> Seeds()
    {
        var varying = design.Columns.Index().Where(entry => entry.Item.BinCount > 1).ToList();
        var lines = varying.Where(entry => !entry.Item.IsText).Select(entry => new Factor(Shape.Line, entry.Index));
        var values =
            from entry in varying
            where entry.Item.IsText
            from level in Enumerable.Range(0, entry.Item.BinCount - 1)
            orderby entry.Item.BinCount
            select new Factor(Shape.Among, entry.Index, Levels: new[] { level });
        return lines.Take(MostSeeds).Concat(values.Take(MostSeeds)).Select(factor => new Term(factor));
    }

    /// <summary>
    /// How much more each column gains by chance than independent rows would let it. One that hardly moves within an episode would
    /// otherwise fill the short list with false leads.
    /// </summary>
    private double[] Inflation(Regression fit)
    {
        var noise = fit.SquaredError / design.RowCount;
        return Array.ConvertAll(design.Columns, column =>
        {
            if (column.BinCount == 1)
            {
                return 1;
            }

            // A text is taken to be as slow as its place among the values is.
            var values = design.Centred(column.Values).Values;
            var scores = Array.ConvertAll(design.Clusters, rows =>
                TensorPrimitives.Dot<double>(values.AsSpan(rows.Start, rows.Count), fit.Residuals.AsSpan(rows.Start, rows.Count)));
            var scatter = scores.Length * Math.Pow(TensorPrimitives.StdDev<double>(scores), 2);
            var expected = noise * TensorPrimitives.SumOfSquares<double>(values);
            return scatter > expected ? scatter / expected : 1;
        });
    }

    private List<Lead> Leads(Term parent, Regression fit, Prices prices, ILookup<(Term, int), Factor> siblings)
    {
        histograms.Fill(parent, fit.Residuals);
        var outline = Outline(parent);
        var leads = new List<Lead>();
        Factor[] product = [.. parent.Factors, default];
        foreach (var (index, column) in design.Columns.Index().Where(entry => entry.Item.BinCount > 1 && histograms.Support > 0))
        {
            var found = column.IsText
                ? BinnedFit.OfText(index, histograms[index], histograms.Support)
                : binned.OfNumbers(index, column, histograms[index], histograms.Support, siblings[(parent, index)]);

            // A step in a logarithm is a step in its column, where it reads better.
            found = design.IsLog(index) ? Array.FindAll(found, entry => !entry.Factor.IsStep) : found;
            var merit = 0.0;
            foreach (var (factor, gain) in found)
            {
                product[^1] = factor;
                merit = gain > 0 ? Math.Max(merit, gain / prices.Of(product)) : merit;
            }

            var doubt = inflation[index] * (1 + refusals.GetValueOrDefault((outline, index)));
            if (merit > 0)
            {
                leads.Add(new(parent, index, found, merit / doubt));
            }
        }

        promise[outline] = leads.Select(lead => lead.Merit).DefaultIfEmpty().Max();
        return leads;
    }

    /// <summary>A parent, and the factors of one column that look worth multiplying it by.</summary>
    private sealed record Lead(Term Parent, int Column, (Factor Factor, double Gain)[] Found, double Merit)
    {
        public IEnumerable<Term> Terms()
        {
            var most = Found.Max(found => found.Gain);
            var factors = Found.Where(found => found.Gain >= most / 3).SelectMany(found => new[] { found.Factor, found.Factor.Mirror });
            return factors.Select(Parent.Times).Prepend(Parent);
        }
    }
}
