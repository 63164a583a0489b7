using System.Numerics.Tensors;

namespace Ktd.Functional;

/// <summary>The fixed defaults of the named algorithms.</summary>
internal static class Defaults
{
    public static FeatureSpec FeaturesFor(FitOptions options, Schema schema) =>
        options.Features != FeatureSpec.Auto ? options.Features : schema.NumberNames.Count == 0 ? FeatureSpec.Tabular : FeatureSpec.Linear;

    /// <summary>Fills in what applies to the algorithm, and clears what does not.</summary>
    public static Resolved Resolve(FitOptions asked, Survey survey)
    {
        var (algorithm, features) = (asked.Algorithm, FeaturesFor(asked, survey.Schema));
        var basis = Basis.Of(features, survey, asked.MinCount ?? 1).Within(Trainer.LimitOf(algorithm), survey.Census);
        var options = asked with
        {
            Features = features,
            MinCount = asked.MinCount ?? 1,
            PriorMean = asked.PriorMean ?? 0,
            PriorVariance = algorithm.FollowsGradient() ? null : asked.PriorVariance ?? (features.Family == FeatureFamily.Mlp ? 0.1 : 10),
            NoiseVariance = algorithm.FollowsGradient() ? null : asked.NoiseVariance ?? 1,
            Lambda = algorithm.DefaultLambda() is { } lambda ? asked.Lambda ?? lambda : null,
            Eta = algorithm.Tracks() ? asked.Eta ?? (algorithm.IsFixedPoint() && asked.ProcessNoise is null ? FixedPointEta(basis) : 0) : null,
            ProcessNoise = algorithm.Tracks() ? asked.ProcessNoise ?? 0 : null,
            LearningRate = algorithm.FollowsGradient() ? asked.LearningRate ?? SafeRate(basis, survey.Sample) : null,
            Transform = asked.Transform ?? UnscentedTransform.Default,
        };
        var used = Resolved.Flags(options).Select(flag => flag.Setting).ToHashSet();
        return new(
            options,
            new Dictionary<string, string>(),
            [.. Resolved.Flags(asked).Where(flag => !used.Contains(flag.Setting) && flag is not ("eta" or "process-noise", _))
                .Select(flag => FitWarning.Of(
                    WarningKind.Ignored, $"The algorithm {algorithm.Name()} has no setting {flag.Setting}, so {flag.Value} had no effect."))]);
    }

    /// <summary>The blueprint of resolved options. A network's unit is the root mean square of the returns around the prior mean.</summary>
    public static Blueprint Draw(FitOptions options, Survey survey) =>
        new(
            options,
            Basis.Of(options.Features, survey, options.MinCount!.Value),
            options.Features.Family == FeatureFamily.Mlp
                ? Math.Sqrt(survey.Sample.Spread + Math.Pow(survey.Sample.Level - options.PriorMean!.Value, 2))
                : 1);

    /// <summary>A fixed-point filter must forget the targets that it made from its early estimates.</summary>
    private static double FixedPointEta(Basis basis) => Resolved.Round(1 / Math.Max(1000, 100 * basis.Size), 2);

    private static double SafeRate(Basis basis, Sample sample)
    {
        if (basis.Spec.Family == FeatureFamily.Mlp)
        {
            return 0.01;
        }

        var buffer = new FeatureBuffer<Observation>(basis.ToFeatures());
        var largest = sample.Steps.Max(step => TensorPrimitives.SumOfSquares(buffer.Load(step.State).Values));
        return largest > 1e-100 ? Resolved.Round(0.5 / largest, 2) : 0.5;
    }
}
