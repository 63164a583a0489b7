namespace Ktd.Functional;

/// <summary>Stands for features that are yet to be chosen, so no basis belongs to it.</summary>
internal sealed class AutoFamily() : BasisFamily("auto")
{
    public override double Size(Basis basis) => throw Unchosen();

    public override Features<Observation> Build(Basis basis) => throw Unchosen();

    public override bool IsWellFormed(Basis basis) => false;

    private static InvalidOperationException Unchosen() => new("The features have not been chosen yet.");
}
