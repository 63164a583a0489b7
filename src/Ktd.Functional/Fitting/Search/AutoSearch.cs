namespace Ktd.Functional;

/// <summary>Turns <see cref="Algorithm.Auto"/> into a named algorithm with its settings, so that its flags repeat the fit.</summary>
internal sealed class AutoSearch
{
    /// <summary>With fewer transitions than this, held-out errors are too noisy to choose by.</summary>
    public const int FewestToValidate = 30;

    /// <summary>The most multiplications in one pass over the sample.</summary>
    private const double Work = 1e10;

    private static readonly double[] NetworkPriors = [0.01, 0.1, 1];

    private readonly Dictionary<Setting, Reason> reasons = new() { [Setting.PriorMean] = Reason.MeanReturn };
    private readonly FitOptions asked;
    private readonly LogProfile profile;
    private readonly SparseLogs logs;
    private readonly Sample sample;
    private readonly double priorMean;

    private AutoSearch(FitOptions asked, LogProfile profile, SparseLogs logs)
    {
        this.logs = logs;
        this.asked = asked;
        sample = profile.Sample;
        sample = sample.HasOwnVariances ? sample.WithNoise(asked.NoiseVariance ?? NoiseBeside(sample)) : sample;
        this.profile = profile with { Sample = sample };

        // Enough digits that the rounding is small beside the spread of the returns.
        var digits = 4 + (int)Math.Max(Math.Log10(Math.Abs(sample.MeanReturn) / Math.Sqrt(sample.ReturnVariance)), 0);
        priorMean = asked.PriorMean ?? Flags.Round(sample.MeanReturn, digits);
    }

    /// <summary>Noise far below the additive process noise would be lost in the filter's rounding.</summary>
    private double LeastNoise => 1e-6 * (asked.ProcessNoise ?? 0);

    /// <summary>Only LSTD is solved by its non-zeros, and it cannot forget.</summary>
    private bool SolvesSparse => !asked.Drifts;

    public static Selection Run(FitOptions asked, LogProfile profile, SparseLogs logs) => new AutoSearch(asked, profile, logs).Select();

    /// <summary>
    /// The noise variance to set beside the transitions' own, which weighs the others and so must be fixed before any search: the
    /// variance of the others' returns, or a typical own variance if there are no others.
    /// </summary>
    private static double NoiseBeside(Sample sample)
    {
        var others = Enumerable.Range(0, sample.Steps.Length).Where(t => sample.Steps[t].NoiseVariance is null).ToList();
        var typical = sample.NoiseVariance / sample.MeanPrecision;
        var variance = others.Count == 0 ? typical : sample.Of(Runs(others)).ReturnVariance;
        return Flags.Round(variance);

        static IEnumerable<Rows> Runs(List<int> steps) =>
            from entry in steps.Index()
            group entry.Item by entry.Item - entry.Index into run
            select new Rows(run.First(), run.Last() + 1);
    }

    private Selection Select()
    {
        if (asked.Features == FeatureSpec.Auto)
        {
            return ThroughSums(sample);
        }

        var minCount = FeatureSearch.MinCountFor(asked.Features, asked, profile, SolvesSparse);
        var drawn = Basis.Of(asked.Features, profile, minCount);
        var isSparse = SolvesSparse && drawn.IsSparse;
        var given = drawn.Within(isSparse ? ModelSize.Max : Require.MaxParameters, profile.Counts);
        return isSparse || (given.Size <= LinearProblem.MaxParameters && !given.Spec.IsNetwork)
            ? ThroughSums(sample.Thinned(given.Affordable(Work)))
            : ThroughFilter(minCount);
    }

    private Selection ThroughSums(Sample judged)
    {
        var findings = sample.Size < FewestToValidate ? null : Search(judged);
        var trial = findings is null ? Guess() : findings.Tracking?.Trial ?? findings.Trials.Best;
        var options = asked with
        {
            Features = trial.Basis.Spec,
            MinCount = trial.MinCount,
            PriorMean = priorMean,
            Eta = findings?.Tracking is { } tracking ? Flags.Round(1 / tracking.Memory, 2) : asked.Eta,
        };
        options = options.Drifts ? WithTracker(options) : WithLeastSquares(options, trial);

        var noise = Noise(trial, options.Lambda ?? 0);
        var priorVariance = asked.PriorVariance ?? Flags.Round(noise / sample.MeanPrecision / trial.Ridge);
        return Selected(options with { NoiseVariance = noise, PriorVariance = priorVariance }, findings);
    }

    private Findings Search(Sample judged)
    {
        var isSeries = sample.IsSeries || (profile.Counts.Episodes < 3 && !sample.HasCopies);
        var searched = profile with { Sample = judged };
        Basis SelectOn(FeatureSpec spec, Sample part) =>
            Basis.Of(spec, profile with { Sample = part }, FeatureSearch.MinCountFor(spec, asked, profile, SolvesSparse));

        var validation = new CrossValidation(Folds.Of(searched, isSeries, asked.Seed), asked.PriorMean, SelectOn);
        var sparse = new SparseValidation(validation, logs, priorMean);
        var search = new FeatureSearch(asked, searched, sparse.Prepare) { SolvesSparse = SolvesSparse };
        if (judged.TailShare > 0.02 && search.LargeTable(validation.FoldSize) is { } table)
        {
            sparse.CompleteReturns(table);
        }
        else if (judged.TailShare > 0.02 && search.Pilot(validation.FoldSize) is { } pilot)
        {
            validation.CompleteReturns(pilot);
        }

        var trials = search.Run();
        reasons[Setting.Features] = ReasonFor(trials);
        reasons[Setting.Lambda] = Reason.LeastError;
        reasons[Setting.PriorVariance] = trials.Best.IsConstant ? Reason.ConstantNeedsNoRidge : Reason.BestRidge;

        // A row that stands for many has no one place in time, and a filter that forgets needs a dense covariance.
        var fitsFilter = trials.Best.Basis.Size <= LinearProblem.MaxParameters;
        var mayDrift = asked is { Eta: null, ProcessNoise: null } && !sample.HasCopies && fitsFilter;
        var smallest = trials.All.OrderBy(trial => trial.Complexity).Take(6);
        var tracking = mayDrift ? new DriftSearch(validation, sparse).Run(trials.Best, smallest) : null;
        var length = judged.Steps.Length;
        if (tracking is not null)
        {
            tracking = tracking with { Memory = tracking.Memory * ((double)profile.Counts.Steps / length) };
            reasons[Setting.Features] = Reason.BestWithForgetting;
            reasons[Setting.PriorVariance] = Reason.SoonForgotten;
            reasons[Setting.Eta] = Reason.ValuesDrift;
        }

        return new(trials, isSeries, length < profile.Counts.Steps ? length : null, tracking);
    }

    private Reason ReasonFor(FeatureTrials trials)
    {
        if (trials.All.Count == 1)
        {
            var isEmptied = asked.MinCount is { } given && profile.Counts.States?.AtLeast(given).Any() == false;
            return isEmptied ? Reason.NothingCommonEnough : Reason.NothingSmallEnough;
        }

        if (trials.Best.IsConstant)
        {
            return Reason.NothingBeatsConstant;
        }

        return trials.All.All(trial => trial.Loss >= trials.Best.Loss) ? Reason.BestSet : Reason.SmallestAsGoodAsBest;
    }

    private Trial Guess()
    {
        var repeats = profile.Schema.NumberNames.Count == 0 || profile.Counts.States?.Distinct <= sample.Size / 2;
        var plain = repeats ? FeatureSpec.Tabular : FeatureSpec.Linear;
        var spec = asked.Features == FeatureSpec.Auto ? plain : asked.Features;
        reasons[Setting.Features] = reasons[Setting.Lambda] = reasons[Setting.PriorVariance] = Reason.TooLittleData;
        var drawn = Basis.Of(spec, profile, asked.MinCount ?? 1);
        var basis = drawn.Within(SolvesSparse && drawn.IsSparse ? ModelSize.Max : LinearProblem.MaxParameters, profile.Counts);

        // The ridge is a share of one transition, or of the whole log where weights make that less.
        var ridge = (spec.IsTable ? 1e-4 : 1e-2) * Math.Min(sample.Size / sample.Steps.Length, 1);
        return new(basis, asked.MinCount ?? 1, asked.Lambda ?? 0, ridge, new());
    }

    /// <summary>XKTD is the same estimator as LSTD(1) where no record is cut off and every transition counts alike.</summary>
    private FitOptions WithLeastSquares(FitOptions options, Trial trial)
    {
        var lambda = trial.Lambda;
        var isPlain = sample is { TailShare: 0, HasOwnVariances: false, HasCopies: false };
        var isXktd = lambda == 1 && isPlain && !SparseLearner.IsFor(trial.Basis);
        reasons[Setting.Algorithm] = isXktd ? Reason.FitsWholeReturns : Reason.UnbiasedAtAnyLambda;
        return options with { Algorithm = isXktd ? Algorithm.XktdV : Algorithm.Lstd, Lambda = lambda };
    }

    private FitOptions WithTracker(FitOptions options)
    {
        if (sample.TailShare <= 0.2)
        {
            return WithXktd(options, Reason.ForgetsWithoutBias);
        }

        reasons[Setting.Algorithm] = Reason.ForgetsDespiteCuts;
        return options with { Algorithm = Algorithm.FixedPointV };
    }

    private FitOptions WithXktd(FitOptions options, Reason ifUnbiased)
    {
        reasons[Setting.Algorithm] = asked.Lambda < 1 ? Reason.BiasedAtGivenLambda : ifUnbiased;
        reasons[Setting.Lambda] = Reason.UnbiasedOnlyAtOne;
        return options with { Algorithm = Algorithm.XktdV, Lambda = asked.Lambda ?? 1 };
    }

    private double Noise(Trial trial, double lambda)
    {
        if (FixedNoise() is { } noise)
        {
            return noise;
        }

        if (asked.PriorVariance is { } prior)
        {
            reasons[Setting.Noise] = Reason.SetsRidge;
            return Flags.Round(prior * trial.Ridge);
        }

        var part = sample.Thinned(trial.Basis.Affordable(Work));
        if (Residuals(trial, part, lambda) is not { } residuals)
        {
            return Floored(sample.ReturnVariance, Reason.ReturnVariance);
        }

        var squares = residuals.Select((residual, t) => part.Copies[t] * residual * residual);
        return Floored(squares.Sum() / part.Size, Reason.ResidualVariance);
    }

    /// <summary>The λ-returns less their values under a trial's fit to the same transitions. Null if that cannot be solved.</summary>
    private double[]? Residuals(Trial trial, Sample part, double lambda)
    {
        Rows[] whole = [new(0, part.Steps.Length)];
        if (SparseProblem.Suits(trial.Basis, part, trial.Lambda))
        {
            var sparse = new SparseProblem(trial.Basis, part);
            var solved = sparse.Solve(sparse.Sum(whole, trial.Lambda, priorMean), trial.Ridge);
            return solved is null ? null : sparse.Rows.Residuals(lambda, priorMean, solved);
        }

        var problem = new LinearProblem(trial.Basis, part, priorMean);
        var parameters = problem.Solve(problem.Sum(whole, trial.Lambda), trial.Ridge);
        return parameters is null ? null : problem.Residuals(parameters, lambda);
    }

    /// <summary>The noise variance, if it was given or had to be fixed before the search.</summary>
    private double? FixedNoise()
    {
        reasons[Setting.Noise] = Reason.OwnVariances;
        return sample.HasOwnVariances ? sample.NoiseVariance : asked.NoiseVariance;
    }

    private double Floored(double noise, Reason reason)
    {
        var least = Math.Max(1e-12 * sample.ReturnVariance, LeastNoise);
        reasons[Setting.Noise] = noise < least ? Reason.AboveRounding : reason;
        return Flags.Round(Math.Max(noise, least));
    }

    /// <summary>For what cannot be searched through sums: a huge basis, and a network, for which XKTD itself tries a few priors.</summary>
    private Selection ThroughFilter(int minCount)
    {
        var noise = FixedNoise() ?? Floored(sample.ReturnVariance, Reason.ReturnVariance);
        var options = WithXktd(asked with { PriorMean = priorMean, NoiseVariance = noise, MinCount = minCount }, Reason.TakesAnyModel);
        if (asked.PriorVariance is not null || !asked.Features.IsNetwork)
        {
            reasons[Setting.PriorVariance] = Reason.UntestedReturnVariance;
            return Selected(options with { PriorVariance = asked.PriorVariance ?? Flags.Round(sample.ReturnVariance) }, null);
        }

        (FitOptions Options, double Error) Try(double priorVariance)
        {
            var candidate = options with { PriorVariance = priorVariance };
            var curve = LearningCurve.Of(new(Planner.Resolve(candidate, profile)), sample, points: 1);
            return (candidate, curve is [var last] ? last.Error : double.PositiveInfinity);
        }

        var best = InParallel.Map(NetworkPriors, Try).MinBy(tried => tried.Error);
        reasons[Setting.PriorVariance] = double.IsFinite(best.Error) ? Reason.BestOnLastFifth : Reason.TooLittleData;
        return Selected(best.Options, null);
    }

    private Selection Selected(FitOptions options, Findings? findings)
    {
        if (options.MinCount > 1)
        {
            reasons[Setting.MinCount] = Reason.KeepsModelSmall;
        }

        return new(options, reasons, findings);
    }
}
