namespace Ktd.Functional;

/// <summary>Every product of up to some number of the linear features.</summary>
internal sealed class PolynomialFamily() : BasisFamily("poly", "D")
{
    private const int MaxDegree = 20;
    private const int MaxReferenceDegree = 12;

    /// <summary>For each k, the ways to pick values of k text columns, times the monomials of the remaining degree.</summary>
    public override double Size(Basis basis)
    {
        var degree = Degree(basis);
        double[] ways = [1, .. new double[degree]];
        foreach (var levels in basis.Levels.All)
        {
            for (var k = degree; k > 0; k--)
            {
                ways[k] += ways[k - 1] * levels.Count;
            }
        }

        return ways.Select((count, k) => count * Monomials.Count(basis.Scalings.Count, degree - k)).Sum();
    }

    public override Features<Observation> Build(Basis basis)
    {
        var degree = Degree(basis);
        Features<Observation> Part(int[] columns) => Indicators.Crossed(basis, columns, Monomials.Of(basis, degree - columns.Length));
        return Joined.Of([.. Crossings(basis).Select(Part)]);
    }

    public override IEnumerable<string> Names(Basis basis) =>
        from columns in Crossings(basis)
        from cell in Cells(basis, columns)
        from numbers in Monomials.Factors(basis, Degree(basis) - columns.Length)
        select string.Join('*', cell.Concat(numbers).DefaultIfEmpty("constant"));

    /// <summary>For up to two text columns alone, the products are a table.</summary>
    public override Ladder Candidates(LogProfile profile) =>
        profile.Schema.NumberNames.Count > 0 || profile.Schema.TextNames.Count > 2 ? DenseLadder(2, 3, 4, 5, 6, 8, 10) : Ladder.None;

    public override IEnumerable<FeatureSpec> Richer(Basis basis) =>
        new[] { Degree(basis) + 2, Degree(basis) + 1 }.Where(degree => degree <= MaxReferenceDegree).Select(FeatureSpec.Polynomial);

    protected override void Check(int[] sizes)
    {
        if (sizes[0] is < 1 or > MaxDegree)
        {
            throw Fail.Setting($"The degree must be from 1 to {MaxDegree}, but is {sizes[0]}.");
        }
    }

    private static int Degree(Basis basis) => basis.Spec.Sizes[0];

    /// <summary>Each set of text columns that a product can hold, smallest first.</summary>
    private static List<int[]> Crossings(Basis basis)
    {
        List<int[]> sets = [[]];
        for (var i = 0; i < sets.Count && sets[i].Length < Degree(basis); i++)
        {
            var set = sets[i];
            var later = Indicators.ColumnsInUse(basis).Where(column => column > set.LastOrDefault(-1));
            sets.AddRange(later.Select(column => (int[])[.. set, column]));
        }

        return sets;
    }

    /// <summary>The indicators' names for each combination of the columns' values.</summary>
    private static IEnumerable<string[]> Cells(Basis basis, int[] columns) =>
        columns is [.. var others, var last]
            ? Cells(basis, others).SelectMany(cell => Indicators.Names(basis, last).Select(name => (string[])[.. cell, name]))
            : [[]];
}
