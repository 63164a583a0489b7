namespace Ktd.Functional;

/// <summary>The memory that a fit gets, and why.</summary>
/// <param name="Memory">Null for none.</param>
/// <param name="Reason">As a phrase.</param>
internal sealed record MemoryChoice(EpisodeMemory? Memory, string Reason)
{
    private const int MostSearched = 40_000;

    /// <summary>For events that are too few to search.</summary>
    private static readonly MemorySpec Guess = MemorySpec.Of(2, 8, 32);

    public FitWarning[] Warnings { get; private init; } = [];

    public Choice Choice => new("memory", (Memory?.Plan.Spec ?? MemorySpec.None).ToString(), Reason);

    /// <summary>Settles a memory on the first transitions of the logs. Giving its half-lives again gives the same one.</summary>
    public static MemoryChoice Of(MemorySpec spec, FitOptions options, IReadOnlyList<TransitionLog> logs)
    {
        if (spec == MemorySpec.None)
        {
            return new(null, "given");
        }

        if (logs[0].Timing.HasTenure)
        {
            throw Fail.Setting($"A row with a tenure shows no past to remember. For its age, put the tenure in the state.");
        }

        var head = new Sample(Head(logs, options.Discount), options.Discount);
        var chosen = Choose(spec, options, head, logs[0].Schema, logs[0].Timing);
        var isExtrapolated = chosen.Memory is not null && !head.IsSeries && head.TailShare > MemoryPlanner.MostlyUnseen;
        return isExtrapolated ? chosen with { Warnings = [OfExtrapolating(head)] } : chosen;
    }

    private static FitWarning OfExtrapolating(Sample head)
    {
        // Under this discount, about a third of a return lies beyond its record.
        var stepsLeft = head.Cuts.Select((cut, t) => cut + 1.0 - t).Average();
        var discount = Math.Round(1 - Flags.Round(Math.Min(1.5 / stepsLeft, 0.5), digits: 1), 6);
        return FitWarning.Of(
            WarningKind.HeavyTruncation,
            $"{100 * head.TailShare:F0}% of a return lies beyond the end of its record, at ages that the memory has hardly seen, so the",
            $"values can be far off. These records support a discount of about {discount} or less.");
    }

    private static MemoryChoice Choose(MemorySpec spec, FitOptions options, Sample head, Schema schema, Timing timing)
    {
        if (head.Steps is [])
        {
            return new(null, "there are no transitions");
        }

        var arePeriods = timing.Every is not null;
        var plan = MemoryPlanner.For(spec, head, schema.NumberNames.Count - timing.AddedColumns, arePeriods);
        if (plan.Counters + plan.MeansPerHalfLife == 0)
        {
            return new(null, "nothing in the log changes, so there is nothing to remember");
        }

        if (spec != MemorySpec.Auto)
        {
            return new(new(plan), "given");
        }

        if (!MemorySearch.Suits(head))
        {
            const string TooFew = "there is too little past to hold any out";
            return arePeriods ? new(new(plan with { Spec = Guess }), $"a plain guess, as {TooFew}") : new(null, TooFew);
        }

        var found = Search(plan, head.Thinned(MostSearched), schema, options);
        var where = head.IsSeries ? "going forward in time" : "on held-out episodes";
        if (found.Helps)
        {
            return new(new(plan with { Spec = found.Spec }), $"the half-lives that predicted returns best {where}");
        }

        // The search does not see a record's first event, which may be what tells customers apart.
        return arePeriods
            ? new(new(plan with { Spec = found.Spec }), $"the best half-lives {where}, though none clearly helped")
            : new(null, $"the past did not clearly help to predict returns {where}");
    }

    /// <summary>The first transitions of each log, as many in all as a sample holds.</summary>
    private static LoggedStep[] Head(IReadOnlyList<TransitionLog> logs, double discount)
    {
        var share = Math.Max(Reservoir.CapacityFor(logs[0].Schema) / logs.Count, 1);
        var steps = new List<LoggedStep>();
        foreach (var log in TransitionLog.Read(logs, actionsNeededBy: null, discount))
        {
            var own = log.Take(share).ToList();
            if (own is [])
            {
                continue;
            }

            if (!log.Take(1).Any(again => again.State == own[0].State && again.Reward == own[0].Reward))
            {
                throw Fail.Input($"A fit with memory reads its logs twice. Give one that starts again each time, such as a list.");
            }

            own[^1] = TransitionLog.Closed(own[^1]);
            steps.AddRange(own);
        }

        return [.. steps];
    }

    private static MemoryFinding Search(MemoryPlan plan, Sample head, Schema given, FitOptions options)
    {
        var imputation = Imputation.Of(given, [head.Steps]);
        var logs = new PreparedLogs([new(head.Steps, int.MaxValue)], imputation, new(default, IsLastResort: false), withActions: false);
        var profile = logs.Profile(new(options.Discount, options.Seed, KeepsLatest: false, WithActions: false));
        var sample = profile.Sample;
        var basis = Pilot(profile);
        var problem = new LinearProblem(basis, sample, sample.MeanReturn);
        var parameters = problem.Solve(problem.Sum(sample.Episodes, lambda: 1), ridge: 1) ?? new double[problem.Features.ParameterCount];
        var search = new MemorySearch(sample, head.IsSeries, options.Seed);
        return search.Run(plan with { Spec = MemorySearch.Ladder(sample) }, basis, parameters, sample.MeanReturn);
    }

    /// <summary>Features that bend enough for memory not to be credited with what the present state can tell.</summary>
    private static Basis Pilot(LogProfile profile)
    {
        var sample = profile.Sample;
        var spec = TermFamily.Suits(profile.Schema, sample) ? FeatureSpec.Terms() : FeatureSpec.Spline(5);
        var isTable = profile.StateVisits().Distinct <= Math.Min(sample.Steps.Length / 30, FeatureSearch.MaxTable);
        spec = isTable ? FeatureSpec.Tabular : spec;
        var basis = Basis.Of(spec, profile, spec.MinCountFor(profile.Counts, FeatureSearch.MaxTable));
        return basis.Size <= LinearProblem.MaxParameters ? basis : Basis.Of(FeatureSpec.Constant, profile, minCount: 1);
    }
}
