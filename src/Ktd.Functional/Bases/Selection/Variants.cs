namespace Ktd.Functional;

/// <summary>Terms that differ from a selected one in one factor. An early choice is often only near the right one.</summary>
internal static class Variants
{
    private const int AtOnce = 80;

    /// <summary>A variant must do better than its original by this much of a squared z-score.</summary>
    private const double LeastSaving = 1;

    /// <summary>Puts variants in place of terms where they fit better for their price, or make the fit simpler.</summary>
    public static Regression Exchange(Regression fit, Func<Regression, Prices> pricesBeside, TermTest test)
    {
        var before = fit.Terms;
        foreach (var chunk in Of(fit.Terms, fit.Design).Chunk(AtOnce))
        {
            Term[] terms = [.. fit.Terms, .. chunk.Select(pair => pair.Variant)];
            var products = fit.ProductsWith(Products.Singly(terms[fit.Terms.Length..]));
            var sweep = fit.SweepOf(products);
            var prices = pricesBeside(fit);
            foreach (var rivals in chunk.Index().GroupBy(entry => entry.Item.Original, entry => fit.Terms.Length + entry.Index))
            {
                var member = Array.IndexOf(fit.Terms, rivals.Key);
                if (member >= 0 && sweep.IsIn(member))
                {
                    prices.Count(rivals.Key, -1);
                    prices.Count(terms[Replace(sweep, member, [.. rivals], k => prices.Of(terms[k].Factors), test)], 1);
                }
            }

            test.Prune(terms, sweep, prices);
            fit = fit.Reached(terms, products, sweep);
        }

        return fit.Terms.SequenceEqual(before) ? fit : Knots.Move(fit);
    }

    /// <summary>Puts the best of a member's variants in its place, if any is better, and gives the one that is then in the fit.</summary>
    private static int Replace(Sweep sweep, int member, int[] variants, Func<int, double> price, TermTest test)
    {
        var noise = Math.Max(test.Noise(sweep), sweep.Dispersion(member));
        double Saving(int variant) => (sweep.SwapGain(variant, member) / noise) + price(member) - price(variant);
        int[] better = [.. variants.Where(variant => sweep.CanEnter(variant) && Saving(variant) > LeastSaving)];
        if (better.Length == 0)
        {
            return variants.FirstOrDefault(variant => TrySimplify(sweep, variant, member, price(variant) / 2 * test.Noise(sweep)), member);
        }

        var best = better.MaxBy(Saving);
        sweep.Toggle(best);
        sweep.Toggle(member);
        return best;
    }

    /// <summary>
    /// Puts a variant that the fit already spans in place of its original, if some other member then gains too little to stay. A rule
    /// that was written as "everywhere, less where it does not hold" so becomes one term.
    /// </summary>
    private static bool TrySimplify(Sweep sweep, int variant, int member, double leastGain)
    {
        if (sweep.CanEnter(variant) || sweep.IsIn(variant))
        {
            return false;
        }

        int CountUseless() => sweep.Members.Skip(1).Count(k => sweep.Gain(k) < leastGain);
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

    /// <summary>Each variant that is not among the terms, with the term that it might replace.</summary>
    private static IEnumerable<(Term Variant, Term Original)> Of(Term[] terms, Design design)
    {
        var members = terms.ToHashSet();
        var splits = terms.SelectMany(term => term.Factors).Select(factor => factor.Split).Distinct().ToLookup(split => split.Column);
        IEnumerable<Term> InPlaceOf(Term term, int index)
        {
            var (others, factor) = (term.Without(index), term.Factors[index]);
            var isSwitch = factor.IsText || design.Columns[factor.Column].BinCount == 2;
            var replacements = isSwitch ? [factor.Mirror] : Replacements(factor, splits[factor.Column]);
            return replacements.Select(others.Times).Prepend(others);
        }

        return terms.SelectMany(term => term.Factors.SelectMany((_, index) => InPlaceOf(term, index)).Select(variant => (variant, term)))
            .Where(pair => !members.Contains(pair.variant)).DistinctBy(pair => pair.variant);
    }

    /// <summary>The other shapes at the same knot, and the same shape at the nearest knot that is in use.</summary>
    private static IEnumerable<Factor> Replacements(Factor factor, IEnumerable<Factor> splits)
    {
        var knotted = splits.Where(split => split.Shape != Shape.Line && split != factor.Split);
        var nearest = knotted.OrderBy(split => Math.Abs(split.Knot - factor.Knot)).Take(1);
        if (factor.Shape == Shape.Line)
        {
            return nearest.SelectMany(split => new[] { split, split.Mirror });
        }

        var isUpper = factor == factor.Split;
        Factor SameSide(Factor split) => isUpper ? split : split.Mirror;
        var reshaped = factor with { Shape = factor.IsStep ? Shape.HingeAbove : Shape.StepAbove };
        return [factor.Mirror, SameSide(reshaped), new(Shape.Line, factor.Column), .. nearest.Select(SameSide)];
    }
}
