namespace Ktd.Functional;

/// <summary>The number columns as they are.</summary>
internal sealed class RawFamily() : BasisFamily("raw")
{
    public override bool IsScaled => false;

    public override bool ScalesFromHead => true;

    public override bool NeedsStateCounts => false;

    public override bool KeepsScalings => false;

    public override Basis Draw(FeatureSpec spec, LogProfile profile, int minCount) =>
        profile.Schema.TextNames.All is [var text, ..]
            ? throw Fail.Input($"The features raw need numbers, but column '{text}' is text. Use linear or tabular.")
            : base.Draw(spec, profile, minCount);

    public override double Size(Basis basis) => basis.Schema.NumberNames.Count;

    public override Features<Observation> Build(Basis basis) =>
        Features.Raw(basis.Schema.NumberNames.Count).Adapt<Observation>(state => state.NumberCells);

    public override IEnumerable<string> Names(Basis basis) => basis.Schema.NumberNames.All;
}
