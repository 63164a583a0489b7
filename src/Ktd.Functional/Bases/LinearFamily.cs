namespace Ktd.Functional;

/// <summary>A constant, the standardised numbers, and one indicator for each text value.</summary>
internal sealed class LinearFamily() : BasisFamily("linear")
{
    public override bool ScalesFromHead => true;

    public override double Size(Basis basis) => 1 + basis.Inputs;

    public override Features<Observation> Build(Basis basis) => Indicators.After(basis, Monomials.Of(basis, 1));

    public override IEnumerable<string> Names(Basis basis) => [.. Monomials.LinearNames(basis), .. Indicators.Names(basis)];

    /// <summary>For one text column alone, these features are a table.</summary>
    public override Ladder Candidates(LogProfile profile) =>
        profile.Schema.NumberNames.Count > 0 || profile.Schema.TextNames.Count > 1 ? new([With()], IsDense: false) : Ladder.None;

    public override bool KeepsEveryValue(LogProfile profile) =>
        profile.Schema.Columns.Count < Basis.MostNonZeros && profile.Counts.Levels.All(levels => levels.Recur(profile.Counts.Weight));

    public override IEnumerable<FeatureSpec> Richer(Basis basis)
    {
        FeatureSpec[] products = [FeatureSpec.Polynomial(3), FeatureSpec.Polynomial(2)];
        return basis.Schema.NumberNames.Count > 0 ? [.. products, FeatureSpec.Spline(4)] : products;
    }
}
