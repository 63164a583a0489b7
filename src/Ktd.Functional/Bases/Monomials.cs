namespace Ktd.Functional;

/// <summary>Products of the standardised numbers, from the constant up to some degree.</summary>
internal static class Monomials
{
    public static Features<Observation> Of(Basis basis, int degree)
    {
        var means = Array.ConvertAll(basis.Scalings.All, scaling => scaling.Mean);
        var deviations = Array.ConvertAll(basis.Scalings.All, scaling => scaling.Deviation);
        if (degree == 0 || means.Length == 0)
        {
            return Features.Constant<Observation>();
        }

        if (degree == 1)
        {
            return Features.Dense<Observation>(1 + means.Length, (state, features) =>
            {
                features[0] = 1;
                Standardise(state, features[1..]);
            });
        }

        return Features.Polynomial(means.Length, degree).Adapt<Observation>(state =>
        {
            var standardised = new double[means.Length];
            Standardise(state, standardised);
            return standardised;
        });

        void Standardise(Observation state, Span<double> standardised)
        {
            var numbers = state.NumberCells;
            for (var i = 0; i < standardised.Length; i++)
            {
                standardised[i] = (numbers[i] - means[i]) / deviations[i];
            }
        }
    }

    public static double Count(int dimension, int degree) =>
        Enumerable.Range(1, degree).Aggregate(1.0, (count, i) => count * (dimension + i) / i);

    /// <summary>The names of the columns that each monomial multiplies.</summary>
    public static IEnumerable<string[]> Factors(Basis basis, int degree)
    {
        List<int[]> monomials = [[]];
        for (var i = 0; i < monomials.Count && monomials[i].Length < degree; i++)
        {
            var axes = monomials[i];
            var first = axes.LastOrDefault();
            monomials.AddRange(Enumerable.Range(first, basis.Scalings.Count - first).Select(axis => (int[])[.. axes, axis]));
        }

        return monomials.Select(axes => Array.ConvertAll(axes, axis => basis.Schema.NumberNames[axis]));
    }

    /// <summary>The names of the monomials of degree 0 and 1.</summary>
    public static IEnumerable<string> LinearNames(Basis basis) => basis.Schema.NumberNames.All.Prepend("constant");
}
