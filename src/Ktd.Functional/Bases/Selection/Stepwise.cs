using System.Numerics.Tensors;

namespace Ktd.Functional;

/// <summary>Terms with their scales, the weights of any score that they read, and their coefficients once they are scaled.</summary>
internal sealed record Selected(Term[] Terms, double[] Scales, double[] Score, double[] Coefficients);

/// <summary>
/// Selects terms for a regression, in the manner of Friedman's adaptive regression splines (1991). Each round screens many candidates
/// in bins, tests a short list exactly, takes in those that pay their price, moves the knots, and drops the terms that no longer pay.
/// </summary>
internal sealed class Stepwise
{
    public const int MostTerms = 120;

    private const int RowsPerTerm = 12;
    private const int MostRounds = 60;

    /// <summary>A round ends when the best merit left is this share of its first, since a fresh screen would then find better.</summary>
    private const double RoundDepth = 0.2;

    /// <summary>Trying variants costs the square of the number of terms, and stops when those squares add up to this.</summary>
    private const int VariantWork = 15_000;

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
    public Selected Select(double[] targets, Term[]? start = null)
    {
        var (centred, mean) = design.Centred(targets);
        var test = new TermTest(TensorPrimitives.SumOfSquares<double>(centred), design.RowCount, design.Clusters.Length);
        var fit = Regression.Of(design, centred, start ?? [Term.Constant]);
        screen.Reset();
        var isThorough = false;
        var variantWork = 0;
        for (var round = 0; round < MostRounds && test.TotalSquares > 0; round++)
        {
            var before = fit;
            fit = Round(fit, screen.ShortList(fit, PricesBeside(fit), isThorough), test);
            var hasGrown = fit.Terms.Except(before.Terms).Any();
            if (hasGrown || round == 0)
            {
                fit = Knots.Move(fit);
            }
            else if (isThorough)
            {
                break;
            }
            else if (variantWork < VariantWork)
            {
                variantWork += fit.Terms.Length * fit.Terms.Length;
                fit = Variants.Exchange(fit, PricesBeside, test);
            }

            isThorough = !hasGrown;
        }

        fit = Round(Knots.Move(fit), [], test);
        var usesScore = fit.Terms.Any(term => term.Uses(design.ScoreColumn));
        var scales = Array.ConvertAll(fit.Terms, design.ScaleOf);
        double[] coefficients = [.. fit.Coefficients.Zip(scales, (coefficient, scale) => coefficient * scale)];
        coefficients[0] += mean;
        return new(fit.Terms, scales, usesScore ? score.Weights : [], coefficients);
    }

    private Prices PricesBeside(Regression fit) => new Prices(design, score.Price).Counting(fit.Terms);

    private Regression Round(Regression fit, Term[] shortList, TermTest test)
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

        test.Prune(terms, sweep, prices);
        return fit.Reached(terms, products, sweep);
    }
}
