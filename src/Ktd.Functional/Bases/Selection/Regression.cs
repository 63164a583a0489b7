using System.Numerics.Tensors;

namespace Ktd.Functional;

/// <summary>The least-squares fit of some terms to the targets.</summary>
internal sealed class Regression
{
    private readonly double[] targets;
    private readonly double[][] gram;

    private Regression(Design design, double[] targets, Term[] terms, double[][] gram, double[] coefficients)
    {
        (Design, Terms, Coefficients) = (design, terms, coefficients);
        (this.targets, this.gram) = (targets, gram);
        Residuals = new double[targets.Length];
        design.Write([.. Parts], 0, Residuals);
        TensorPrimitives.Subtract(targets, Residuals, Residuals);
        SquaredError = TensorPrimitives.SumOfSquares<double>(Residuals);
    }

    public Design Design { get; }

    public Term[] Terms { get; }

    public double[] Coefficients { get; }

    public double[] Residuals { get; }

    public double SquaredError { get; }

    public IEnumerable<Scaled> Parts => Terms.Zip(Coefficients, (term, coefficient) => new Scaled(term, coefficient));

    /// <summary>Fits the terms to weighted targets, leaving out each that repeats those before it.</summary>
    public static Regression Of(Design design, double[] targets, IEnumerable<Term> terms)
    {
        Term[] distinct = [.. terms.Distinct()];
        var products = Products.Of(design, distinct, targets);
        return Of(design, targets, distinct, products, new Sweep(products, []).Entering(distinct.Length));
    }

    /// <summary>The fit of other terms to the same targets.</summary>
    public Regression With(IEnumerable<Term> terms, Design? design = null) => Of(design ?? Design, targets, terms);

    /// <summary>The products of its own terms, followed by more columns.</summary>
    public Products ProductsWith(IEnumerable<Scaled[]> columns) =>
        Products.Of(Design, [.. Products.Singly(Terms), .. columns], Residuals, gram);

    /// <summary>A sweep over <see cref="ProductsWith"/> that starts from this fit.</summary>
    public Sweep SweepOf(Products products) => new Sweep(products, Coefficients).Entering(Terms.Length);

    /// <summary>The fit that a sweep over these terms has reached.</summary>
    public Regression Reached(Term[] terms, Products products, Sweep sweep) => Of(Design, targets, terms, products, sweep);

    private static Regression Of(Design design, double[] targets, Term[] terms, Products products, Sweep sweep)
    {
        var members = sweep.Members;
        var kept = Array.ConvertAll(members, member => terms[member]);
        return new(design, targets, kept, products.GramOf(members), Array.ConvertAll(members, sweep.Coefficient));
    }
}
