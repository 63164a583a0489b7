namespace Ktd.Functional;

/// <summary>Does the work that features and a λ need once, and gives the function that scores a ridge with them.</summary>
internal delegate Func<double, SquaredErrors> Scorer(Basis basis, double lambda);

/// <summary>LSTD(λ) with one basis and ridge, and its errors on held-out returns.</summary>
internal sealed record Trial(Basis Basis, int MinCount, double Lambda, double Ridge, SquaredErrors Errors)
{
    public double Loss { get; } = Errors.Loss;

    public double Complexity => Basis.Family.Complexity(Basis);

    public bool IsConstant => Basis.Spec == FeatureSpec.Constant;
}
