using System.Runtime.CompilerServices;

namespace Ktd.Functional;

/// <summary>Moves knots from the edges of bins to where they fit best. Terms that share a knot move it together.</summary>
internal static class Knots
{
    /// <summary>The farthest that a hinge moves at once, in standard deviations.</summary>
    private const double Reach = 0.4;

    public static Regression Move(Regression fit) => MoveHinges(MoveSteps(fit));

    /// <summary>Moves each step to the best gap between two numbers, with the coefficients held.</summary>
    private static Regression MoveSteps(Regression fit)
    {
        Scaled[] parts = [.. fit.Parts];
        double[] residuals = [.. fit.Residuals];
        var jumps = new double[residuals.Length];
        var hasMoved = false;
        foreach (var split in Splits(fit).Where(split => split.IsStep))
        {
            fit.Design.Write([.. Jump(parts, split)], 0, jumps);
            var knot = MoveStep(fit.Design.Columns[split.Column], split.Knot, jumps, residuals);
            hasMoved |= knot != split.Knot;
            var moves = new Dictionary<Factor, double> { [split] = knot };
            parts = Array.ConvertAll(parts, part => part with { Term = Moved(part.Term, moves) });
        }

        return hasMoved ? fit.With(parts.Select(part => part.Term)) : fit;
    }

    /// <summary>One damped Gauss-Newton step in all the hinges' knots and all the coefficients at once, if it lowers the error.</summary>
    private static Regression MoveHinges(Regression fit)
    {
        Factor[] splits = [.. Splits(fit).Where(split => split.IsHinge)];
        if (splits.Length == 0)
        {
            return fit;
        }

        var products = fit.ProductsWith(splits.Select(split => Derivative(fit.Parts, split).ToArray()));
        foreach (var damping in (double[])[0.003, 0.1])
        {
            var sweep = fit.SweepOf(products);
            for (var column = fit.Terms.Length; column < sweep.Count; column++)
            {
                sweep.Shrink(column, damping * products.Gram[column][column]);
            }

            sweep.Entering(sweep.Count);
            var moves = splits.Index().ToDictionary(
                entry => entry.Item, entry => Shifted(fit.Design, entry.Item, sweep.Coefficient(fit.Terms.Length + entry.Index)));
            var moved = fit.With(fit.Terms.Select(term => Moved(term, moves)));
            if (moved.SquaredError < fit.SquaredError)
            {
                return moved;
            }
        }

        return fit;
    }

    private static IEnumerable<Factor> Splits(Regression fit) =>
        fit.Terms.SelectMany(term => term.Factors).Select(factor => factor.Split).Distinct();

    private static Term Moved(Term term, Dictionary<Factor, double> knots) =>
        new(term.Factors.Select(factor => knots.TryGetValue(factor.Split, out var knot) ? factor with { Knot = knot } : factor));

    /// <summary>A hinge keeps to where there are rows on both sides of it.</summary>
    private static double Shifted(Design design, Factor split, double shift)
    {
        var edges = design.Columns[split.Column].Edges;
        return Math.Clamp(split.Knot + Math.Clamp(shift, -Reach, Reach), edges[0], edges[^1]);
    }

    /// <summary>Each part that has the split, without it, and whether it had the upper side.</summary>
    private static IEnumerable<(Term Others, double Coefficient, bool IsUpper)> Uses(IEnumerable<Scaled> parts, Factor split) =>
        from part in parts
        from entry in part.Term.Factors.Index()
        where entry.Item.Split == split
        select (part.Term.Without(entry.Index), part.Coefficient, entry.Item == split);

    /// <summary>How much higher the fit is just above a step than just below it.</summary>
    private static IEnumerable<Scaled> Jump(IEnumerable<Scaled> parts, Factor split) =>
        Uses(parts, split).Select(use => new Scaled(use.Others, use.IsUpper ? use.Coefficient : -use.Coefficient));

    /// <summary>How the fit changes as a hinge's knot rises.</summary>
    private static IEnumerable<Scaled> Derivative(IEnumerable<Scaled> parts, Factor split) =>
        Uses(parts, split).Select(use => use.IsUpper
            ? new Scaled(use.Others.Times(split with { Shape = Shape.StepAbove }), -use.Coefficient)
            : new Scaled(use.Others.Times(split with { Shape = Shape.StepBelow }), use.Coefficient));

    /// <summary>Finds the best place for a step, and changes the residuals of the rows that it passes on its way there.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double MoveStep(BinnedColumn column, double knot, double[] jumps, double[] residuals)
    {
        var (values, order) = (column.Values, column.Order);
        var (error, leastError, bestKnot) = (0.0, double.PositiveInfinity, knot);
        var (presentError, previous) = (0.0, double.NaN);
        foreach (var row in order)
        {
            if (jumps[row] == 0)
            {
                continue;
            }

            if (values[row] > previous && error < leastError)
            {
                (leastError, bestKnot) = (error, (previous + values[row]) / 2);
            }

            // The error changes as this row passes from above the step to below it.
            var isAbove = values[row] > knot;
            var below = isAbove ? residuals[row] + jumps[row] : residuals[row];
            error += jumps[row] * ((2 * below) - jumps[row]);
            presentError = isAbove ? presentError : error;
            previous = values[row];
        }

        bestKnot = leastError <= presentError ? bestKnot : knot;
        for (var row = 0; bestKnot != knot && row < values.Length; row++)
        {
            residuals[row] += jumps[row] * ((values[row] > knot ? 1 : 0) - (values[row] > bestKnot ? 1 : 0));
        }

        return bestKnot;
    }
}
