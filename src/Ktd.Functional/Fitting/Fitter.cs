namespace Ktd.Functional;

/// <summary>
/// The passes of a fit. One surveys the logs and one learns; short logs are learned from memory. Where the features need
/// nothing from the far end of a long log, the survey rides along with the learning, and the log is parsed only once.
/// </summary>
internal static class Fitter
{
    /// <summary>LSPI keeps every transition.</summary>
    private const long MaxLspiSteps = 2_000_000;

    public static (Learned Learned, Choice[] Choices, FitWarning[] Warnings) Fit(FitOptions asked, IReadOnlyList<TransitionLog> sources)
    {
        asked.ThrowIfInvalid();
        var logs = TransitionLog.Read(sources, asked.Algorithm);
        var (resolved, blueprint, reference, survey) = Plan(asked, sources[0].Schema, logs);
        var checksSkill = asked.Algorithm != Algorithm.Auto || asked.Features.Family == FeatureFamily.Mlp;
        var (learned, warnings) = Learn(blueprint, reference, null, survey, logs, checksSkill);
        return (learned, resolved.Choices(asked), [.. resolved.Warnings, .. warnings]);
    }

    public static (Learned Learned, FitWarning[] Warnings) Refit(Learned like, IReadOnlyList<TransitionLog> sources)
    {
        var (blueprint, logs) = (like.Blueprint, TransitionLog.Read(sources, like.Blueprint.Options.Algorithm, like.Blueprint.Basis.Schema));
        if (blueprint.Basis.Spec != FeatureSpec.Tabular && blueprint.Basis.Levels.Count == 0 && !blueprint.Options.Algorithm.UsesActions())
        {
            return Learn(blueprint, like.Calibration.Basis, null, null, logs, checksSkill: false);
        }

        var survey = SurveyFor(like, logs);
        RequireFittable(blueprint.Options, survey.Census);
        like = Grown(like, survey);
        return Learn(like.Blueprint, like.Calibration.Basis, null, survey, logs, checksSkill: false);
    }

    public static (Learned Learned, FitWarning[] Warnings) Resume(Learned earlier, IReadOnlyList<TransitionLog> sources)
    {
        var logs = TransitionLog.Read(sources, earlier.Blueprint.Options.Algorithm, earlier.Blueprint.Basis.Schema);
        var survey = SurveyFor(earlier, logs);
        RequireFittable(earlier.Blueprint.Options, survey.Census, earlier.Steps);
        earlier = Grown(earlier, survey);
        return Learn(earlier.Blueprint, earlier.Calibration.Basis, earlier, survey, logs, checksSkill: false);
    }

    /// <summary>The settings and features, with the survey behind them if that covered the whole of the logs.</summary>
    private static (Resolved Resolved, Blueprint Blueprint, Basis Reference, Survey? Survey) Plan(
        FitOptions asked, Schema schema, IEnumerable<LoggedStep>[] logs)
    {
        var isAuto = asked.Algorithm == Algorithm.Auto;
        var family = Defaults.FeaturesFor(asked, schema).Family;
        var headSuffices = !isAuto && ReadsOnlyHead(asked, schema);
        var head = (Sampler.CapacityFor(schema) / logs.Length) + 1;
        var survey = Survey.Of(schema, asked, headSuffices ? [.. logs.Select(log => log.Take(head))] : logs, countsStates: family != FeatureFamily.Raw);
        var isHeld = survey.Logs.All(log => log is List<LoggedStep>);
        var isWhole = !headSuffices || isHeld;
        if (isWhole)
        {
            RequireFittable(asked, survey.Census);
        }

        var resolved = isAuto ? new AutoSettings(asked, survey).Resolve() : Defaults.Resolve(asked, survey);
        if (!isHeld && (resolved.Options.Drifts != asked.Drifts || (isAuto && ReadsOnlyHead(resolved.Options, schema))))
        {
            // The resolved settings would draw another sample, or scale by the head alone. Their flags must repeat the fit, so do as they would.
            var named = Plan(resolved.Options, schema, logs);
            return (resolved, named.Blueprint, named.Reference, named.Survey);
        }

        var blueprint = Defaults.Draw(resolved.Options, survey);
        var reference = Reference.BasisFor(blueprint, survey);
        return (resolved, blueprint, reference, isWhole ? survey : null);
    }

    /// <summary>Any scaling spans the same linear features, so that of the start of a log will do.</summary>
    private static bool ReadsOnlyHead(FitOptions options, Schema schema) =>
        !options.Algorithm.UsesActions() && schema.TextNames.Count == 0
            && Defaults.FeaturesFor(options, schema).Family is FeatureFamily.Raw or FeatureFamily.Linear;

    private static Survey SurveyFor(Learned model, IEnumerable<LoggedStep>[] logs)
    {
        var basis = model.Blueprint.Basis;
        var survey = Survey.Of(basis.Schema, model.Blueprint.Options, logs, countsStates: basis.Spec == FeatureSpec.Tabular);
        return survey.Census.Actions.AtLeast(1).Except(basis.Actions.All).FirstOrDefault() is { } unknown
            ? throw Fail.Input(
                $"The log has the action '{unknown}', which is not one of the model's {basis.Actions.Count}. Fit all the logs together instead.")
            : survey;
    }

    private static Learned Grown(Learned model, Survey survey) =>
        model.CanGrow ? model.Including(survey.Census.States!.AtLeast(model.Blueprint.Options.MinCount!.Value)) : model;

    private static void RequireFittable(FitOptions options, Census census, long earlierSteps = 0)
    {
        if (options.Discount == 1 && census.Terminations == 0 && earlierSteps == 0)
        {
            throw new KtdException(
                ErrorKind.InvalidInput,
                "With γ = 1 a value is the sum of the rewards until the episode terminates, but nothing in the log terminates, "
                + "so that sum is unknown and may be endless. Use a discount below 1, or mark where episodes terminate.");
        }

        if (options.Algorithm.NeedsNextAction() && census.WithoutNextAction == census.Steps)
        {
            throw Fail.Input($"The algorithm {options.Algorithm.Name()} needs the next action of a transition, and the log has none.");
        }

        if (options.Algorithm == Algorithm.Lspi && earlierSteps + census.Steps > MaxLspiSteps)
        {
            throw Fail.Input(
                $"LSPI keeps every transition in memory, and {MaxLspiSteps:N0} fit; there are {earlierSteps + census.Steps:N0}. Use part of the log, or fixed-point-q.");
        }
    }

    /// <summary>The learning pass, which also surveys the logs if that has not been done.</summary>
    private static (Learned, FitWarning[]) Learn(
        Blueprint blueprint, Basis reference, Learned? earlier, Survey? survey, IEnumerable<LoggedStep>[] logs, bool checksSkill)
    {
        var (trainer, options) = (new Trainer(blueprint), blueprint.Options);
        var surveyor = survey is null ? new Surveyor(blueprint.Basis.Schema, options, logs) : null;
        var continues = earlier?.OpenEnd is { } end && TransitionLog.Joins(end, survey!.Census.Start);
        var remembers = options.Lambda > 0 || options.Algorithm == Algorithm.McGptd;
        var state = trainer.Course.Learn(
            earlier?.State, survey?.Logs ?? surveyor!.Watched, continues && remembers, survey?.Census.Steps ?? long.MaxValue);
        survey ??= surveyor!.Finish();
        var (census, parameters) = (survey.Census, Trainer.Parameters(state));
        var valuer = new Valuer(trainer, state, parameters);
        RequireFittable(options, census, earlier?.Steps ?? 0);

        var sample = options.Algorithm.NeedsNextAction()
            ? new([.. TransitionLog.WithNextActions(survey.Sample.Steps)], options.Discount)
            : survey.Sample;
        var skipped = options.Algorithm.NeedsNextAction() ? census.WithoutNextAction : 0;
        var learned = new Learned(
            blueprint, state, parameters, Intervals.Calibrate(valuer, reference, sample, earlier?.Calibration, census.Steps),
            Array.ConvertAll(census.Numbers, column => new Bounds(column.Min, column.Max)), sample.Level,
            census.Steps - skipped, census.Episodes - (continues ? 1 : 0), logs.Length == 1 ? census.OpenEnd : null);
        FitWarning[] warnings =
        [
            .. checksSkill ? Checks.Skill(valuer, sample) : [],
            .. options.Algorithm == Algorithm.KtdQ ? Checks.Determinism(sample, census) : [],
            .. Checks.Coverage(blueprint, census, skipped),
            .. Intervals.Warnings(blueprint, learned.Calibration, survey),
        ];
        return (earlier is null ? learned : learned.Counting(earlier), warnings);
    }
}
