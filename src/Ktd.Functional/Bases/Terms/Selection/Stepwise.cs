using System.Numerics.Tensors;

namespace Ktd.Functional;

/// <summary>
/// Selects terms for a regression, in the manner of Friedman's adaptive regression splines (1991). Each round screens many candidates
/// in bins, tests a short list exactly, takes in those that pay their price, moves the knots, and drops the terms that no longer pay.
/// </summary>
internal sealed class Stepwise
{
    public const int MostTerms = 120;

    private const int RowsPerTerm = 12;
    private const int MostRounds = 60;
    private const int VariantsAtOnce = 48;

    /// <summary>A round ends when the best merit left is this share of its first, since a fresh screen would then find better.</summary>
    private const double RoundDepth = 0.2;

    /// <summary>A member leaves only when it falls clearly short, so that none goes in and out for ever.</summary>
    private const double Leniency = 0.85;

    /// <summary>A variant must do better than its original by this much of a squared z-score.</summary>
    private const double LeastSaving = 1;

    /// <summary>The noise is taken to be at least this share of the targets' variance. Without any, selection would never stop.</summary>
    private const double LeastNoise = 1e-4;

    private readonly Design design;
    private readonly LinearScore score;
    private readonly Screen screen;

    /// <param name="design">The rows.</param>
    /// <param name="score">The score that terms may read.</param>
    public Stepwise(Design design, LinearScore score)
    {
        this.score = score;
        this.design = score.Weights.Length == 0 ? design : design.WithScore(score.Weights);
        screen = new(this.design);
    }

    /// <summary>The terms that predict the targets.</summary>
    /// <param name="targets">One for each row.</param>
    /// <param name="start">The terms to start from, if any have been selected.</param>
    public TermFit Select(double[] targets, TermSet? start = null)
    {
        var (centred, mean) = design.Centred(targets);
        var test = new Test(TensorPrimitives.SumOfSquares<double>(centred), design.RowCount, design.Clusters.Length);
        var fit = Regression.Of(design, centred, start?.Terms.All ?? [Term.Constant]);
        screen.Reset();
        var isThorough = false;
        for (var round = 0; round < MostRounds && test.TotalSquares > 0; round++)
        {
            var before = fit;
            fit = Round(fit, screen.ShortList(fit, PricesBeside(fit), isThorough), test);
            var hasGrown = fit.Terms.Except(before.Terms).Any();
            if (hasGrown || round == 0)
            {
                fit = Knots.MoveHinges(Knots.MoveSteps(fit));
            }
            else if (isThorough)
            {
                break;
            }
            else
            {
                fit = Exchanged(fit, test);
            }

            isThorough = !hasGrown;
        }

        fit = Round(Knots.MoveHinges(Knots.MoveSteps(fit)), [], test);
        var usesScore = fit.Terms.Any(term => term.Uses(design.ScoreColumn));
        double[] coefficients = [mean + fit.Coefficients[0], .. fit.Coefficients[1..]];
        return new(new(fit.Terms, usesScore ? score.Weights : []), coefficients);
    }

    /// <summary>Drops the member that falls farthest short of its price, for as long as one does. The constant stays.</summary>
    private static void Prune(Term[] terms, Sweep sweep, Prices prices, Test test)
    {
        while (true)
        {
            var standings = sweep.Members.Skip(1).Select(k => (Column: k, Paid: test.Evidence(sweep, k) / prices.OfMember(terms[k])));
            var (weakest, paid) = standings.DefaultIfEmpty((0, double.MaxValue)).MinBy(standing => standing.Item2);
            if (paid >= Leniency)
            {
                return;
            }

            sweep.Toggle(weakest);
            prices.Count(terms[weakest], -1);
        }
    }

    /// <summary>
    /// Puts a variant that the fit already spans in place of its original, if some other member is then of no use. A rule that was
    /// written as "everywhere, less where not" so becomes one term.
    /// </summary>
    private static bool Simplifies(Sweep sweep, int variant, int member, double price, Test test)
    {
        if (sweep.CanEnter(variant) || sweep.IsIn(variant))
        {
            return false;
        }

        int CountUseless() => sweep.Members.Skip(1).Count(k => sweep.Gain(k) < price / 2 * test.Noise(sweep));
        var before = CountUseless();
        sweep.Toggle(member);
        if (sweep.CanEnter(variant))
        {
            sweep.Toggle(variant);
            if (CountUseless() > before)
            {
                return true;
            }

            sweep.Toggle(variant);
        }

        sweep.Toggle(member);
        return false;
    }

    private Prices PricesBeside(Regression fit) => new Prices(design, score.Price).Counting(fit.Terms);

    /// <summary>Puts variants in place of terms where they fit better for their price.</summary>
    private Regression Exchanged(Regression fit, Test test)
    {
        var before = fit;
        foreach (var chunk in Variants.Of(fit.Terms, design).Chunk(VariantsAtOnce))
        {
            Term[] terms = [.. fit.Terms, .. chunk.Select(pair => pair.Variant)];
            var products = fit.ProductsWith(Products.Singly(terms[fit.Terms.Length..]));
            var sweep = fit.SweepOf(products);
            var prices = PricesBeside(fit);
            foreach (var rivals in chunk.Index().GroupBy(entry => entry.Item.Original, entry => fit.Terms.Length + entry.Index))
            {
                var member = Array.IndexOf(fit.Terms, rivals.Key);
                if (member < 0 || !sweep.IsIn(member))
                {
                    continue;
                }

                prices.Count(rivals.Key, -1);
                var (price, noise) = (prices.Of(rivals.Key.Factors), Math.Max(test.Noise(sweep), sweep.Dispersion(member)));
                double Saving(int k) => (sweep.SwapGain(k, member) / noise) + price - prices.Of(terms[k].Factors);
                var best = rivals.Where(k => sweep.CanEnter(k) && Saving(k) > LeastSaving).DefaultIfEmpty(member).MaxBy(Saving);
                if (best != member)
                {
                    sweep.Toggle(best);
                    sweep.Toggle(member);
                }
                else
                {
                    best = rivals.FirstOrDefault(k => Simplifies(sweep, k, member, prices.Of(terms[k].Factors), test), member);
                }

                prices.Count(terms[best], 1);
            }

            Prune(terms, sweep, prices, test);
            fit = fit.Reached(terms, products, sweep);
        }

        return fit.Terms.SequenceEqual(before.Terms) ? fit : Knots.MoveHinges(Knots.MoveSteps(fit));
    }

    private Regression Round(Regression fit, Term[] shortList, Test test)
    {
        Term[] terms = [.. fit.Terms, .. shortList];
        var products = fit.ProductsWith(Products.Singly(shortList));
        var sweep = fit.SweepOf(products);
        var prices = PricesBeside(fit);
        var firstMerit = 0.0;
        while (sweep.Members.Length < Math.Min(MostTerms, design.RowCount / RowsPerTerm))
        {
            var (best, bestMerit) = (-1, RoundDepth * firstMerit);
            foreach (var k in Enumerable.Range(fit.Terms.Length, shortList.Length).Where(sweep.CanEnter))
            {
                // The root keeps a cheap term from going before one that fits far better.
                var price = prices.Of(terms[k].Factors);
                var merit = sweep.Gain(k) / Math.Sqrt(price);
                if (merit > bestMerit && test.Evidence(sweep, k) >= price)
                {
                    (best, bestMerit) = (k, merit);
                }
            }

            if (best < 0)
            {
                break;
            }

            firstMerit = Math.Max(firstMerit, bestMerit);
            sweep.Toggle(best);
            prices.Count(terms[best], 1);
            screen.Accept(terms[best]);
        }

        Prune(terms, sweep, prices, test);
        return fit.Reached(terms, products, sweep);
    }

    private sealed record Test(double TotalSquares, int RowCount, int Clusters)
    {
        public double Noise(Sweep sweep) => Math.Max(TotalSquares - sweep.Explained, LeastNoise * TotalSquares) / RowCount;

        /// <summary>The squared z-score of a column's gain. Few clusters give a rough variance, and so less evidence.</summary>
        public double Evidence(Sweep sweep, int column)
        {
            var noise = Noise(sweep);
            var freedom = Math.Max(Clusters - 1, 1);
            var clustered = freedom * Math.Log(1 + (sweep.Gain(column) / Math.Max(sweep.Dispersion(column), 1e-3 * noise) / freedom));
            return Math.Min(sweep.Gain(column) / noise, clustered);
        }
    }
}
