using static System.FormattableString;

namespace Ktd.Functional;

/// <summary>Turns <see cref="Algorithm.Auto"/> into a named algorithm with every setting given, so that its flags repeat the fit.</summary>
internal sealed class AutoSettings(FitOptions asked, Survey survey)
{
    /// <summary>With fewer transitions than this, held-out errors are too noisy to choose by.</summary>
    private const int FewestToValidate = 30;

    /// <summary>The most multiplications in one pass over the sample.</summary>
    private const double Work = 1e10;

    private static readonly double[] NetworkPriors = [0.01, 0.1, 1];

    private readonly Dictionary<string, string> reasons = [];
    private readonly List<FitWarning> warnings = [];
    private readonly Sample sample = survey.Sample;

    /// <summary>Noise far below the additive process noise would be lost in the filter's rounding.</summary>
    private double LeastNoise => 1e-6 * (asked.ProcessNoise ?? 0);

    public Resolved Resolve()
    {
        // Enough digits that the rounding is small beside the spread of the returns.
        var mean = asked.PriorMean ?? Resolved.Round(sample.Level, 4 + (int)Math.Max(Math.Log10(Math.Abs(sample.Level) / Math.Sqrt(sample.Spread)), 0));
        reasons["prior-mean"] = "the mean return";
        var given = asked.Features == FeatureSpec.Auto
            ? null
            : Basis.Of(asked.Features, survey, FeatureSearch.MinCountFor(asked.Features, asked, survey.Census))
                .Within(Require.MaxParameters, survey.Census);
        var isSummable = given is null || (given.Size <= Reference.MaxParameters && asked.Features.Family != FeatureFamily.Mlp);
        var named = Defaults.Resolve(isSummable ? ForSums(mean, given) : ForFilter(mean), survey);
        return new(named.Options, reasons, [.. warnings, .. named.Warnings]);
    }

    private FitOptions ForSums(double mean, Basis? given)
    {
        var judged = given is null ? survey : survey with { Sample = sample.Thinned(given.Affordable(Work)) };
        var (trial, eta) = sample.Steps.Length < FewestToValidate ? (Untested(), asked.Eta) : Search(judged);
        var options = asked with { Features = trial.Basis.Spec, MinCount = trial.MinCount, PriorMean = mean, Lambda = trial.Lambda, Eta = eta };
        if (trial.MinCount > 1)
        {
            reasons["min-count"] = "rarer values get no parameter, to keep the model small";
        }

        (options, reasons["algorithm"]) = (options.Drifts, sample.TailShare) switch
        {
            (true, > 0.2) => (options with { Algorithm = Algorithm.FixedPointV, Lambda = asked.Lambda }, "it can forget, and cut-off episodes do not bias it"),
            (true, _) => (options with { Algorithm = Algorithm.XktdV, Lambda = asked.Lambda ?? 1 }, "it can forget, and random transitions do not bias it"),
            (false, 0) when trial.Lambda == 1 => (options with { Algorithm = Algorithm.XktdV }, "it fits whole returns without bias"),
            _ => (options with { Algorithm = Algorithm.Lstd }, "neither random transitions nor cut-off episodes bias it, at any λ"),
        };
        if (options.Drifts)
        {
            reasons["lambda"] = "XKTD is unbiased only at 1";
        }

        var noise = asked.NoiseVariance ?? Resolved.Round(
            asked.PriorVariance * trial.Ridge ?? Math.Max(ResidualVariance(trial, options.Lambda ?? 0, mean), LeastNoise));
        reasons["noise"] = asked.PriorVariance is null ? "the mean square of the residuals" : "its ratio to the prior variance sets the shrinkage";
        return options with { NoiseVariance = noise, PriorVariance = asked.PriorVariance ?? Resolved.Round(noise / trial.Ridge) };
    }

    private (Trial Trial, double? Eta) Search(Survey judged)
    {
        var heldOut = new HeldOutReturns(judged.Sample, asked.PriorMean, sample.IsSeries || survey.Census.Episodes < 3, asked.Seed);
        var (best, constant, trials) = new FeatureSearch(asked, judged, heldOut).Run();
        var steps = judged.Sample.Steps.Length;
        var (error, constantError) = (Resolved.Round(heldOut.ErrorOf(best), 4), Resolved.Round(heldOut.ErrorOf(constant), 4));
        var where = (heldOut.IsSeries ? "going forward in time" : "on held-out episodes")
            + (steps < survey.Census.Steps ? Invariant($" in a sample of {steps:N0} transitions") : "");
        reasons["features"] = trials.Count == 1 ? "no state occurs often enough to have a value of its own"
            : best.Basis.Spec == FeatureSpec.Constant ? Invariant($"none of {trials.Count - 1} other sets predicted returns clearly better {where}")
            : Invariant($"the best of {trials.Count} sets {where}: error {error}, against {constantError} for a constant");
        reasons["lambda"] = $"the least error {where}";
        reasons["prior-variance"] = best.Basis.Spec == FeatureSpec.Constant
            ? "a constant needs no shrinkage"
            : Invariant($"the ratio of noise to prior variance that gave the least error {where} is {best.Ridge}");
        var smallest = trials.OrderBy(trial => trial.Basis.Size).Take(6);
        if (asked.Eta is null && asked.ProcessNoise is null && DriftSearch.Run(heldOut, best, smallest) is var (tracking, memory, saving))
        {
            (reasons["features"], reasons["prior-variance"]) = ("the least error going forward, with forgetting", "a weak prior, which is soon forgotten");
            memory *= (double)survey.Census.Steps / steps;
            reasons["eta"] = Invariant($"the values drift: forgetting cut the squared error going forward by {saving * 100:F0}%, ")
                + Invariant($"and a memory of about {Resolved.Round(memory, 2):N0} transitions did best lately");
            return (tracking, Resolved.Round(1 / memory, 2));
        }

        if (best.Basis.Spec == FeatureSpec.Constant || best.Loss >= constant.Loss)
        {
            warnings.Add(Checks.NoBetterThanConstant(error, constantError, where));
        }

        return (best, asked.Eta);
    }

    private Trial Untested()
    {
        var repeats = survey.Schema.NumberNames.Count == 0 || survey.Census.States?.Distinct <= sample.Steps.Length / 2;
        var spec = asked.Features != FeatureSpec.Auto ? asked.Features : repeats ? FeatureSpec.Tabular : FeatureSpec.Linear;
        reasons["features"] = reasons["lambda"] = reasons["prior-variance"] = "a plain guess, as there is too little data to hold any out";
        warnings.Add(FitWarning.Of(
            WarningKind.LittleData, $"Auto needs {FewestToValidate} transitions to test its settings, and the log has {sample.Steps.Length}, so it guessed them."));
        var basis = Basis.Of(spec, survey, asked.MinCount ?? 1).Within(Reference.MaxParameters, survey.Census);
        return new(basis, asked.MinCount ?? 1, asked.Lambda ?? 0, spec == FeatureSpec.Tabular ? 1e-4 : 1e-2, []);
    }

    private double ResidualVariance(Trial trial, double lambda, double mean)
    {
        var part = sample.Thinned(trial.Basis.Affordable(Work));
        var problem = new LinearProblem(trial.Basis, part, mean);
        var parameters = Ridge.Solve(problem.Sum([new(0, part.Steps.Length)], trial.Lambda), trial.Ridge);
        return parameters is null
            ? sample.Spread
            : Math.Max(problem.Residuals(parameters, lambda).Average(residual => residual * residual), 1e-12 * sample.Spread);
    }

    /// <summary>For what cannot be searched through sums: a huge basis, and a network, for which a few priors are tried with XKTD itself.</summary>
    private FitOptions ForFilter(double mean)
    {
        var options = asked with
        {
            Algorithm = Algorithm.XktdV,
            PriorMean = mean,
            NoiseVariance = asked.NoiseVariance ?? Resolved.Round(Math.Max(sample.Spread, LeastNoise)),
            MinCount = FeatureSearch.MinCountFor(asked.Features, asked, survey.Census),
        };
        (reasons["algorithm"], reasons["noise"]) = ("it takes any model, and random transitions do not bias it", "the variance of the returns");
        (reasons["prior-variance"], reasons["lambda"]) = ("the least error on the last fifth of the log", "XKTD is unbiased only at 1");
        if (asked.PriorVariance is not null || asked.Features.Family != FeatureFamily.Mlp)
        {
            reasons["prior-variance"] = "the variance of the returns, untested, as there are too many features to search over";
            return options with { PriorVariance = asked.PriorVariance ?? Resolved.Round(sample.Spread) };
        }

        var candidates = NetworkPriors.Select(variance => options with { PriorVariance = variance });
        return InParallel.Map(candidates, candidate =>
        {
            var trainer = new Trainer(Defaults.Draw(Defaults.Resolve(candidate, survey).Options, survey));
            return (Options: candidate, Curve: Holdout.Curve(trainer, sample, points: 1));
        }).MinBy(tried => tried.Curve is [var last] ? last.Error : double.PositiveInfinity).Options;
    }
}
