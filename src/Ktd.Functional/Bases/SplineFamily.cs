namespace Ktd.Functional;

/// <summary>The linear features, and a piecewise linear curve in each number column, with knots at its quantiles.</summary>
internal sealed class SplineFamily() : BasisFamily("spline", "N")
{
    public override Basis Draw(FeatureSpec spec, LogProfile profile, int minCount)
    {
        RequireNumbers(spec, profile.Schema);
        var basis = base.Draw(spec, profile, minCount);
        double[] KnotsOf(int column) => Knots(profile.Sample, column, spec.Sizes[0]);
        var scalings = basis.Scalings.All.Select((scaling, column) => scaling with { Knots = KnotsOf(column) });
        return basis with { Scalings = scalings.ToArray() };
    }

    public override double Size(Basis basis) => 1 + basis.Inputs + basis.Scalings.All.Sum(scaling => (double)scaling.Knots.Count);

    public override Features<Observation> Build(Basis basis)
    {
        var curved = Enumerable.Range(0, basis.Scalings.Count).Where(column => basis.Scalings[column].Knots.Count > 0);
        var curves = curved.Select(column => Hats(column, basis.Scalings[column].Knots.All));
        return Indicators.After(basis, [Monomials.Of(basis, 1), .. curves]);
    }

    public override IEnumerable<string> Names(Basis basis)
    {
        var knots = basis.Scalings.All.SelectMany((scaling, column) =>
            scaling.Knots.All.Select(knot => FormattableString.Invariant($"{basis.Schema.NumberNames[column]} at {knot:G6}")));
        return [.. Monomials.LinearNames(basis), .. knots, .. Indicators.Names(basis)];
    }

    public override Ladder Candidates(LogProfile profile) =>
        profile.Schema.NumberNames.Count > 0 ? DenseLadder(4, 7, 13, 25, 49) : Ladder.None;

    public override IEnumerable<FeatureSpec> Richer(Basis basis) => [With((2 * basis.Spec.Sizes[0]) - 1), With(basis.Spec.Sizes[0] + 2)];

    /// <summary>Its size depends on how many knots coincide, which only the log can tell.</summary>
    public override IEnumerable<FeatureSpec> Smaller(FeatureSpec spec, int limit) => [];

    /// <summary>Its columns do not interact.</summary>
    public override double PilotRank(Basis basis) => 0;

    protected override void Check(int[] sizes) => Require.AtLeast(sizes[0], 2, "number of knots");

    private static double[] Knots(Sample sample, int column, int count)
    {
        double[] quantiles = [.. sample.Quantiles(column, count).Distinct()];

        // Two knots add nothing to the straight line.
        return quantiles.Length > 2 ? quantiles : [];
    }

    /// <summary>The weights that interpolate between the two nearest knots. They are flat outside.</summary>
    private static Features<Observation> Hats(int column, double[] knots) =>
        Features.Sparse<Observation>(knots.Length, 2, (state, indices, values) =>
        {
            var x = state.NumberCells[column];
            var found = knots.AsSpan().BinarySearch(x);
            var upper = Math.Clamp(found < 0 ? ~found : found, 1, knots.Length - 1);
            var share = Math.Clamp((x - knots[upper - 1]) / (knots[upper] - knots[upper - 1]), 0, 1);
            (indices[0], values[0]) = (upper - 1, 1 - share);
            (indices[1], values[1]) = (upper, share);
            return 2;
        });
}
