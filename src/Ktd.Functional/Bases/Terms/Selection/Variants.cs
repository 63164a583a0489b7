namespace Ktd.Functional;

/// <summary>Terms that differ from a selected one in one factor. An early choice is often only near the right one.</summary>
internal static class Variants
{
    /// <summary>Each variant that is not among the terms, with the term that it might replace.</summary>
    public static IEnumerable<(Term Variant, Term Original)> Of(Term[] terms, Design design)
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
