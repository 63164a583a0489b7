namespace Ktd.Functional;

/// <summary>
/// The passes of a fit. One profiles the logs and one learns; short logs are learned from memory. Where the features need nothing from
/// the far end of a long log, the profile is made during the learning, and the log is parsed only once.
/// </summary>
internal static class FitPasses
{
    /// <summary>LSPI keeps every transition.</summary>
    private const long MaxKeptSteps = 2_000_000;

    public static ModelContent Fit(FitOptions asked, PreparedLogs logs)
    {
        var isAuto = asked.Algorithm == Algorithm.Auto;
        var profile = isAuto ? Profile(asked, logs) : null;
        var searched = profile is null ? null : new SparseLogs(() => logs.All, profile);
        var selection = profile is null ? Selection.Given(asked) : AutoSearch.Run(asked, profile, searched!);

        // From here on the fit is that of the selected settings, whoever chose them, so that their flags repeat it.
        var options = selection.Options;
        FitPlan plan;
        if (ScalesFromHead(options, logs.Schema) && logs.HeadsSuffice())
        {
            profile = null;
            plan = Planner.Resolve(options, logs.ProfileHeads(Planner.ProfileFor(options, logs.Schema) with { MostStates = 0 }));
        }
        else
        {
            var needsOtherSample = options.Drifts != asked.Drifts && logs.AreLong();
            profile = profile is null || needsOtherSample ? Profile(options, logs) : profile;
            plan = Planner.Resolve(options, profile);
        }

        // The search has already set its choice beside a constant, unless that was a network.
        var checksSkill = !isAuto || options.Features.IsNetwork;
        var (state, warnings) = Learn(plan, logs, profile, new() { ChecksSkill = checksSkill, Searched = searched });
        var text = new ChoiceText(asked, selection, plan);
        return new ModelContent(state, text.Choices().ToArray(), text.Warnings(state.Totals.Weight).ToArray()).Warn(warnings);
    }

    public static ModelContent Refit(ModelContent like, PreparedLogs logs)
    {
        var plan = like.State.Plan;
        var takesNothingFromLogs = plan.Basis is { Spec.IsTable: false, Levels.Count: 0 } && !plan.Algorithm.UsesActions;
        var isOnePass = takesNothingFromLogs && !plan.IsSparse && logs.HeadsSuffice();
        var profile = isOnePass ? null : ProfileLike(like.State, logs, earlierSteps: 0);
        var pattern = profile is null ? like.State : Grown(like.State, profile);
        var (state, warnings) = Learn(pattern.Plan, logs, profile, new() { Pattern = pattern.Evidence });
        return like with { State = state, Warnings = warnings };
    }

    public static ModelContent Resume(ModelContent model, PreparedLogs logs)
    {
        var profile = ProfileLike(model.State, logs, model.State.Totals.Steps);
        var earlier = Grown(model.State, profile);
        var (state, warnings) = Learn(earlier.Plan, logs, profile, new() { Earlier = earlier, Pattern = earlier.Evidence });
        return model with { State = state, Warnings = warnings };
    }

    /// <summary>Any scaling spans the same linear features, so that of the start of a log will do.</summary>
    private static bool ScalesFromHead(FitOptions options, Schema schema) =>
        !options.Algorithm.UsesActions() && schema.TextNames.Count == 0 && Planner.FeaturesFor(options, schema).ScalesFromHead;

    private static LogProfile Profile(FitOptions options, PreparedLogs logs)
    {
        var profile = logs.Profile(Planner.ProfileFor(options, logs.Schema));
        RequireFittable(options, profile.Counts, earlierSteps: 0);
        return profile;
    }

    private static LogProfile ProfileLike(FitState model, PreparedLogs logs, long earlierSteps)
    {
        var (options, actions) = (model.Plan.ToOptions(), model.Plan.Basis.Actions);
        var settings = Planner.ProfileFor(options, logs.Schema);
        var profile = logs.Profile(model.Evidence.Basis.Spec.IsTable ? settings : settings with { MostStates = 0 });
        if (profile.Counts.Actions.AtLeast(1).Except(actions.All).FirstOrDefault() is { } unknown)
        {
            const string Remedy = "Fit all the logs together instead.";
            throw Fail.Input($"The log has the action '{unknown}', which is not one of the model's {actions.Count}. {Remedy}");
        }

        RequireFittable(options, profile.Counts, earlierSteps);
        return profile;
    }

    private static FitState Grown(FitState model, LogProfile profile) =>
        model.Plan.CanGrow ? model.Including(profile.StateVisits().AtLeast(model.Plan.MinCount)) : model;

    private static void RequireFittable(FitOptions options, LogCounts counts, long earlierSteps)
    {
        if (options.Discount == 1 && !counts.HasHorizon && earlierSteps == 0)
        {
            throw new Refusal.NothingTerminates().With(
                ErrorKind.InvalidInput,
                "With γ = 1 a value is the sum of the rewards until the episode terminates, but nothing in the log terminates, "
                + "so that sum is unknown and may be endless. Use a discount below 1, or mark where episodes terminate.");
        }

        var algorithm = AlgorithmTable.Find(options.Algorithm);
        if (algorithm is { NeedsNextAction: true } && counts.WithoutNextAction == counts.Steps)
        {
            throw Fail.Input($"The algorithm {algorithm.Name} needs the next action of a transition, and the log has none.");
        }

        var steps = earlierSteps + counts.Steps;
        if (algorithm is { Method.KeepsTransitions: true } && steps > MaxKeptSteps)
        {
            const string Remedy = "Use part of the log, or fixed-point-q.";
            throw Fail.Input($"LSPI keeps every transition in memory, and {MaxKeptSteps:N0} fit; there are {steps:N0}. {Remedy}");
        }
    }

    private static (FitState State, FitWarning[] Warnings) Learn(FitPlan plan, PreparedLogs logs, LogProfile? profile, Start start)
    {
        var model = new ValueModel(plan);
        var earlier = start.Earlier;
        var continues = earlier?.OpenEnd is { } end && TransitionLog.Joins(end, profile!.Counts.Start);
        var pass = plan.IsSparse
            ? SparseFit.Learn(plan, start.Searched ?? new(() => logs.All, profile!), profile!, earlier, continues)
            : LearnDense(model, logs, profile, start, continues);
        (var solution, var evidence, profile, var sample, var intervalWarnings) = pass;
        var counts = profile.Counts;

        // A fit to a sample says little of many sparse parameters that have seen far more.
        var checksSkill = start.ChecksSkill && (!plan.IsSparse || profile.IsWhollySampled);
        var skipped = plan.Algorithm.NeedsNextAction ? counts.WithoutNextAction : 0;
        Bounds[] ranges = [.. counts.Numbers.Select(column => new Bounds(column.Min, column.Max))];
        var steps = counts.Steps - skipped;
        var weight = counts.Weight / counts.Steps * steps;
        var totals = new LogTotals(ranges, sample.MeanReturn, steps, weight, counts.Episodes - (continues ? 1 : 0));
        var openEnd = logs.All.Count == 1 ? counts.OpenEnd : null;
        FitWarning[] warnings =
        [
            .. checksSkill ? Checks.Skill(new(model, solution), sample) : [],
            .. Checks.Dynamics(plan, profile),
            .. Checks.Coverage(plan, counts),
            .. intervalWarnings,
        ];
        return (new(plan, solution, evidence, earlier is null ? totals : totals.Add(earlier.Totals), openEnd), warnings);
    }

    private static LearningPass LearnDense(ValueModel model, PreparedLogs logs, LogProfile? profile, Start start, bool continues)
    {
        var intervals = new IntervalFit(model.Plan, start.Pattern, start.Earlier?.Evidence);
        var watched = intervals.Watch(logs, profile);
        (var solution, profile) = profile is null
            ? LearnAndProfile(model, watched)
            : (model.Learner.Learn(start.Earlier?.Solution, watched, continues, profile.Counts.Steps), profile);

        var sample = model.Plan.AsLearned(profile.Sample);
        var (evidence, warnings) = intervals.Finish(new(model, solution), sample, profile);
        return new(solution, evidence, profile, sample, warnings);
    }

    private static (Solution, LogProfile) LearnAndProfile(ValueModel model, IReadOnlyList<IEnumerable<LoggedStep>> logs)
    {
        var options = model.Plan.ToOptions();
        var profiler = new Profiler(model.Plan.Schema, Planner.ProfileFor(options, model.Plan.Schema) with { MostStates = 0 });
        var attached = logs.Select((log, index) => profiler.Attach(index, log)).ToList();
        var solution = model.Learner.Learn(null, [.. attached.Select(entry => entry.Log)], continues: false, long.MaxValue);
        var profile = profiler.Finish(attached.Select(entry => entry.Counts));
        RequireFittable(options, profile.Counts, earlierSteps: 0);
        return (solution, profile);
    }

    /// <summary>How a learning pass differs between a fit, a refit and a resume.</summary>
    private sealed record Start
    {
        /// <summary>The model to go on from.</summary>
        public FitState? Earlier { get; init; }

        /// <summary>The evidence whose features the intervals should keep.</summary>
        public IntervalEvidence? Pattern { get; init; }

        /// <summary>The logs as the search left them, perhaps already read and summed.</summary>
        public SparseLogs? Searched { get; init; }

        public bool ChecksSkill { get; init; }
    }
}
