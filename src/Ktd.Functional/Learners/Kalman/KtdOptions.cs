using LanguageExt;
using LanguageExt.Common;

namespace Ktd.Functional;

/// <summary>The settings of a Kalman learner (§7.1). They are checked when the learner is made.</summary>
public sealed record KtdOptions
{
    /// <summary>γ in [0, 1], which defines the question: 1 sums the rewards to the end of the episode.</summary>
    public required double Discount { get; init; }

    /// <summary>v in P₀ = v·I, around the model's initial parameters. About the square of the values that you expect.</summary>
    public double PriorVariance { get; init; } = 10;

    /// <summary>A prior with any mean and covariance, in place of <see cref="PriorVariance"/>.</summary>
    public Belief? Prior { get; init; }

    /// <summary>The variance of the observation noise for KTD, and of a return around its value for XKTD.</summary>
    public double NoiseVariance { get; init; } = 1;

    /// <summary>How the values drift. None by default.</summary>
    public ProcessNoise ProcessNoise { get; init; } = ProcessNoise.None;

    /// <summary>The sigma points, which matter for nonlinear models and for KTD-Q.</summary>
    public UnscentedTransform Transform { get; init; } = UnscentedTransform.Default;

    /// <summary>These options, or everything that is wrong with them for a model of that size.</summary>
    public Validation<Error, KtdOptions> Validate(int parameterCount)
    {
        var errors = Checks(parameterCount).Select(check => Fail.Catch(Prelude.fun(check))).Fails().ToSeq().Strict();
        return errors.IsEmpty ? Validation<Error, KtdOptions>.Success(this) : Validation<Error, KtdOptions>.Fail(errors);
    }

    /// <summary>Checks the options against a model, and gives the belief that learning starts from.</summary>
    internal Belief PriorFor<TObservation>(Model<TObservation> model)
    {
        Array.ForEach(Checks(model.ParameterCount), check => check());
        return Prior?.WithoutEpisode() ?? Belief.Isotropic(model.InitialParameters, PriorVariance);
    }

    private Action[] Checks(int parameterCount) =>
    [
        () => Require.Fraction(Discount, "discount γ"),
        () => Require.Variance(PriorVariance, "prior variance"),
        () => Require.Length(Prior?.Dimension ?? parameterCount, parameterCount, "prior"),
        () => Require.Variance(NoiseVariance, "noise variance"),
        () => ProcessNoise.CheckDimension(parameterCount),
        () => Transform.For(parameterCount),
    ];
}
