using System.Numerics.Tensors;

namespace Ktd.Functional;

/// <summary>Turns the options of a named algorithm into a <see cref="FitPlan"/>, and back. Every default is here.</summary>
internal static class Planner
{
    public static FeatureSpec FeaturesFor(FitOptions options, Schema schema)
    {
        var plain = schema.NumberNames.Count == 0 ? FeatureSpec.Tabular : FeatureSpec.Linear;
        return options.Features == FeatureSpec.Auto ? plain : options.Features;
    }

    /// <summary>What a fit with these options needs to know of its logs. With process noise, only their end is remembered.</summary>
    public static ProfileSettings ProfileFor(FitOptions options, Schema schema)
    {
        var drifts = options.Drifts || ForgetsByDefault(options);
        var settings = new ProfileSettings(options.Discount, options.Seed, KeepsLatest: drifts, options.Algorithm.UsesActions());
        var features = FeaturesFor(options, schema);
        return features.NeedsStateCounts ? settings with { IsForTable = features.IsTable } : settings with { MostStates = 0 };
    }

    /// <summary>Draws the features from the logs, and fills in what is left open.</summary>
    public static FitPlan Resolve(FitOptions options, LogProfile profile)
    {
        var method = AlgorithmTable.Of(options.Algorithm).Method;
        var spec = FeaturesFor(options, profile.Schema);
        var drawn = Basis.Of(spec, profile, options.MinCount ?? 1);
        var basis = drawn.Within(method.MaxParametersFor(drawn), profile.Counts);
        var plan = Complete(options, basis, unit: 1);
        var sample = profile.Sample;
        return plan with
        {
            IsSparse = method == Method.Lstd && SparseLearner.IsFor(basis),

            // A network's unit is the root mean square of the returns around the prior mean.
            Unit = spec.IsNetwork ? Math.Sqrt(sample.ReturnVariance + Math.Pow(sample.MeanReturn - plan.PriorMean, 2)) : 1,
            LearningRate = method.HasLearningRate ? options.LearningRate ?? SafeRate(basis, sample) : plan.LearningRate,
        };
    }

    /// <summary>The plan with these features, such as those of a saved model.</summary>
    public static FitPlan Complete(FitOptions options, Basis basis, double unit)
    {
        var algorithm = AlgorithmTable.Of(options.Algorithm);
        var hasPrior = !algorithm.Method.HasLearningRate;
        var priorVariance = options.PriorVariance ?? (basis.Spec.IsNetwork ? 0.1 : 10);
        return new()
        {
            Algorithm = algorithm,
            Basis = basis,
            Unit = unit,
            Discount = options.Discount,
            PriorMean = options.PriorMean ?? 0,
            PriorVariance = hasPrior ? priorVariance : 1,
            NoiseVariance = hasPrior ? options.NoiseVariance ?? 1 : 1,
            Lambda = algorithm.Lambda is { } byDefault ? options.Lambda ?? byDefault : algorithm.FixedLambda,
            Eta = ForgetsByDefault(options) ? Flags.Round(1 / Math.Max(1000, 100 * basis.Size), 2) : options.Eta ?? 0,
            ProcessNoise = options.ProcessNoise ?? 0,
            LearningRate = hasPrior ? 1 : options.LearningRate ?? 1,
            MinCount = options.MinCount ?? 1,
            Transform = options.Transform ?? UnscentedTransform.Default,
            Seed = options.Seed,
        };
    }

    /// <summary>The options that give this plan. Those that its algorithm lacks are null.</summary>
    public static FitOptions ToOptions(this FitPlan plan)
    {
        var method = plan.Algorithm.Method;
        return new()
        {
            Algorithm = plan.Algorithm.Algorithm,
            Features = plan.Basis.Spec,
            Discount = plan.Discount,
            PriorMean = plan.PriorMean,
            PriorVariance = method.HasLearningRate ? null : plan.PriorVariance,
            NoiseVariance = method.HasLearningRate ? null : plan.NoiseVariance,
            Lambda = plan.Algorithm.Lambda is null ? null : plan.Lambda,
            Eta = method.Tracks ? plan.Eta : null,
            ProcessNoise = method.Tracks ? plan.ProcessNoise : null,
            LearningRate = method.HasLearningRate ? plan.LearningRate : null,
            MinCount = plan.MinCount,
            Transform = plan.Transform,
            Seed = plan.Seed,
        };
    }

    private static bool ForgetsByDefault(FitOptions options) =>
        options is { Eta: null, ProcessNoise: null } && AlgorithmTable.Find(options.Algorithm) is { Method.MustForget: true };

    private static double SafeRate(Basis basis, Sample sample)
    {
        if (basis.Spec.IsNetwork)
        {
            return 0.01;
        }

        var buffer = new FeatureBuffer<Observation>(basis.ToFeatures());
        var largest = sample.Steps.Max(step => TensorPrimitives.SumOfSquares(buffer.Load(step.State).Values));
        return largest > 1e-100 ? Flags.Round(0.5 / largest, 2) : 0.5;
    }
}
