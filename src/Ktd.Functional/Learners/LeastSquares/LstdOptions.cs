namespace Ktd.Functional;

/// <summary>The settings of LSTD. They are checked when the learner is made.</summary>
public sealed record LstdOptions
{
    /// <inheritdoc cref="KtdOptions.Discount"/>
    public required double Discount { get; init; }

    /// <summary>v in C₀ = v·I (eq. 20). The ridge that pulls θ toward zero is <see cref="NoiseVariance"/>/v, as it is for KTD.</summary>
    public double PriorVariance { get; init; } = 10;

    /// <summary>σ², for a transition that has none of its own. A transition weighs 1/σ².</summary>
    public double NoiseVariance { get; init; } = 1;

    internal void Describe(IDescription description)
    {
        description.Add("discount", Discount);
        description.Add("noise variance", NoiseVariance);
        description.Add("prior variance", PriorVariance);
    }

    internal void Check()
    {
        Require.Fraction(Discount, "discount γ");
        Require.Variance(PriorVariance, "prior variance");
        Require.Variance(NoiseVariance, "noise variance");
    }
}
