using MathNet.Numerics.Distributions;

namespace Ktd.Functional;

/// <summary>A solved <see cref="Calibration"/>, which gives the 95% interval of any value.</summary>
internal sealed class Reference
{
    /// <summary>Solving costs O(p³) each time that a model is loaded.</summary>
    public const int MaxParameters = 1500;

    private readonly Calibration calibration;
    private readonly Features<(Observation, string)> features;
    private readonly double[] parameters;
    private readonly double[][] covariance;
    private readonly double quantile;

    public Reference(Calibration calibration)
    {
        (this.calibration, features) = (calibration, calibration.Basis.OverPairs(calibration.Basis.ToFeatures()));
        (parameters, covariance) = calibration.Sandwich();
        quantile = StudentT.InvCDF(0, 1, Math.Clamp(calibration.EffectiveGroups - 1, 1, 1e5), 0.975);
    }

    /// <summary>
    /// The reference's features: a step richer than the model's where the sample can bear it, so that what the model's
    /// features miss shows as a gap between the two. Raw features and tables are taken as they are.
    /// </summary>
    public static Basis BasisFor(Blueprint blueprint, Survey survey)
    {
        var (basis, minCount, steps) = (blueprint.Basis, blueprint.Options.MinCount!.Value, survey.Sample.Steps.Length);
        var (spec, states, hasNumbers) = (basis.Spec, survey.Census.States, basis.Schema.NumberNames.Count > 0);
        Basis Table() => Basis.Of(FeatureSpec.Tabular, survey, Math.Max(minCount, states!.CutoffFor(MaxParameters / basis.Blocks)));
        IEnumerable<Basis> Each(IEnumerable<FeatureSpec> specs) => specs.Select(other => Basis.Of(other, survey, minCount));


        // Linear features are fitted so fast that a large reference would be most of the cost.
        var work = spec == FeatureSpec.Linear ? 1e9 : 3e9;
        var tableRoom = hasNumbers ? Math.Min(100, steps / 20) : Math.Min(MaxParameters, steps / 5);
        var unscaled = new Scaling(0, 1, new(0, 1), default);
        IEnumerable<Basis> richer = spec.Family switch
        {
            FeatureFamily.Raw => [basis with { Spec = FeatureSpec.Linear, Scalings = Array.ConvertAll(basis.Schema.NumberNames.All, _ => unscaled) }],
            FeatureFamily.Tabular => [Table()],
            _ when states is { IsOverflowing: false } && states.Distinct * basis.Blocks <= tableRoom => [Table()],
            _ => Each(Richer(spec, hasNumbers)).Where(other => other.Size <= Math.Min(steps / 10, Math.Min(400, Math.Sqrt(work / steps)))),
        };
        IEnumerable<Basis> same = spec.Family is FeatureFamily.Mlp or FeatureFamily.Raw or FeatureFamily.Tabular ? [] : [basis];
        return richer.Concat(same).Concat(Each([FeatureSpec.Polynomial(2), FeatureSpec.Linear]).Where(other => other.Size <= steps / 10))
            .Concat(Each([FeatureSpec.Constant]))
            .First(other => other.Size is >= 1 and <= MaxParameters);
    }

    /// <summary>The reference's standard error, and its interval stretched to reach the model's value.</summary>
    public (double StandardError, double Lower, double Upper) Around(double value, Observation state, string? action)
    {
        var buffer = features.Buffers.Take();
        var vector = buffer.Load((state, action!));
        var (centre, variance) = (calibration.Prior.Level + vector.Dot(parameters), 0.0);
        for (var k = 0; k < vector.Values.Length; k++)
        {
            variance += vector.Values[k] * vector.Dot(covariance[vector.IndexOf(k)]);
        }

        features.Buffers.Return(buffer);
        var error = Math.Sqrt(Math.Max(variance, 0) + (calibration.Basis.Unknown(state).Any() ? calibration.Prior.Spread : 0));
        return (Require.Finite(error, "standard error"), Math.Min(centre - (quantile * error), value), Math.Max(centre + (quantile * error), value));
    }

    /// <summary>Whether the action has a feature in this state that it never had in the data, such as a cell of a table.</summary>
    public bool IsUntried(Observation state, string action)
    {
        var buffer = features.Buffers.Take();
        var vector = buffer.Load((state, action));
        var untried = false;
        for (var k = 0; !untried && k < vector.Values.Length; k++)
        {
            untried = vector.Values[k] != 0 && calibration.IsUntouched(vector.IndexOf(k));
        }

        features.Buffers.Return(buffer);
        return untried;
    }

    private static IEnumerable<FeatureSpec> Richer(FeatureSpec spec, bool hasNumbers) => spec.Family switch
    {
        FeatureFamily.Constant => [FeatureSpec.Polynomial(2), FeatureSpec.Linear],
        FeatureFamily.Linear => [FeatureSpec.Polynomial(3), FeatureSpec.Polynomial(2), .. hasNumbers ? [FeatureSpec.Spline(4)] : Array.Empty<FeatureSpec>()],
        FeatureFamily.Poly => Enumerable.Range(spec.Sizes[0] + 1, 2).Where(degree => degree <= 12).Reverse().Select(FeatureSpec.Polynomial),
        FeatureFamily.Mlp => Enumerable.Range(1, 7).Reverse().Select(FeatureSpec.Polynomial),
        FeatureFamily.Spline => [spec.Resized((2 * spec.Sizes[0]) - 1), spec.Resized(spec.Sizes[0] + 2)],
        _ => [spec.Resized((3 * spec.Sizes.All[^1] / 2) + 1), spec.Resized(spec.Sizes.All[^1] + 1)],
    };
}
