namespace Ktd.Functional;

/// <summary>Features that cover the box in which the numbers lie, followed by the indicators of the text values.</summary>
internal abstract class BoxFamily(string name, string sizes) : BasisFamily(name, sizes)
{
    public override bool IsLocal => true;

    public sealed override Basis Draw(FeatureSpec spec, LogProfile profile, int minCount)
    {
        RequireNumbers(spec, profile.Schema);
        return base.Draw(spec, profile, minCount);
    }

    public sealed override double Size(Basis basis) => CoverSize(basis) + basis.Indicators;

    public sealed override Features<Observation> Build(Basis basis)
    {
        var box = Array.ConvertAll(basis.Scalings.All, scaling => scaling.Range);
        return Indicators.After(basis, Cover(box, basis.Spec.Sizes.All).Adapt<Observation>(state => state.NumberCells));
    }

    public sealed override IEnumerable<string> Names(Basis basis) => [.. CoverNames(CoverSize(basis)), .. Indicators.Names(basis)];

    protected abstract double CoverSize(int dimension, int[] sizes);

    protected abstract Features<double[]> Cover(Bounds[] box, int[] sizes);

    protected abstract IEnumerable<string> CoverNames(double count);

    private double CoverSize(Basis basis) => CoverSize(basis.Scalings.Count, basis.Spec.Sizes.All);
}
