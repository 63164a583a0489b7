namespace Ktd.Functional;

/// <summary>One value for every state. It keeps the text values only to tell which are new.</summary>
internal sealed class ConstantFamily() : BasisFamily("constant")
{
    public override bool HasParameterPerValue => false;

    public override bool KeepsScalings => false;

    public override double Size(Basis basis) => 1;

    public override Features<Observation> Build(Basis basis) => Features.Constant<Observation>();

    public override IEnumerable<string> Names(Basis basis) => ["constant"];

    public override IEnumerable<FeatureSpec> Richer(Basis basis) => [FeatureSpec.Polynomial(2), FeatureSpec.Linear];

    public override int Missing(Basis basis, LogCounts counts, int minCount) => 0;

    public override bool IsCutShort(Basis basis, LogCounts counts) => false;
}
