namespace Ktd.Functional;

/// <summary>
/// Picks the features behind the intervals: a step richer than the model's where the sample can bear it, so that what the model's
/// features miss shows as a gap between the two. Raw features and tables are taken as they are.
/// </summary>
internal static class IntervalBasis
{
    /// <summary>Solving costs O(p³) each time that a model is loaded.</summary>
    public const int MaxParameters = LinearProblem.MaxParameters;

    private const int MaxDense = 400;

    public static Basis For(FitPlan plan, LogProfile profile)
    {
        var (basis, sample) = (plan.Basis, profile.Sample);
        if (!basis.Spec.IsScaled && basis.Size < MaxParameters)
        {
            Scaling[] unscaled = [.. basis.Schema.NumberNames.All.Select(_ => Scaling.Identity)];
            return basis with { Spec = FeatureSpec.Linear, Scalings = unscaled };
        }

        Basis Draw(FeatureSpec spec) => Basis.Of(spec, profile, plan.MinCount);

        // Linear features are fitted so fast that a large basis here would be most of the cost.
        var work = basis.Spec == FeatureSpec.Linear ? 1e9 : 3e9;
        var room = Math.Min(sample.Size / 10, Math.Min(MaxDense, Math.Sqrt(work / sample.Steps.Length)));
        var richer = TableFor(plan, profile) is { } table ? [table] : basis.Richer().Select(Draw).Where(other => other.Size <= room);
        Basis[] same = basis.Spec is { IsNetwork: false, IsScaled: true, IsTable: false } ? [basis] : [];
        var coarser = new[] { FeatureSpec.Polynomial(2), FeatureSpec.Linear }.Select(Draw).Where(other => other.Size <= sample.Size / 10);
        var candidates = richer.Concat(same).Concat(coarser);
        return candidates.FirstOrDefault(other => other.Size is >= 1 and <= MaxParameters) ?? Draw(FeatureSpec.Constant);
    }

    /// <summary>
    /// The features for a later log. A table that stands behind a model of other features knows nothing of new states, where that model
    /// does. So it takes them in, or gives way to smooth features if they are too many.
    /// </summary>
    public static Basis Extended(IntervalEvidence earlier, FitPlan plan, LogProfile profile)
    {
        if (!earlier.Basis.Spec.IsTable || plan.Basis.Spec.IsTable)
        {
            return earlier.Basis;
        }

        var wider = earlier.Basis.Including(profile.StateVisits().AtLeast(plan.MinCount));
        var size = earlier.Weight + profile.Sample.Size;
        return wider == earlier.Basis || wider.Size <= TableRoom(plan.Schema, size) ? wider : Smooth(plan, profile);
    }

    /// <summary>Whether features that were drawn from the head of some logs serve in place of those of the whole.</summary>
    public static bool StandsFor(Basis head, Basis whole)
    {
        static bool IsAlike(Scaling first, Scaling second) =>
            second.Deviation <= 2 * first.Deviation && Math.Abs(second.Mean - first.Mean) <= first.Deviation;
        var isSameShape = head.Spec == whole.Spec && head.Table == whole.Table && head.Size == whole.Size;
        return isSameShape && head.Scalings.All.Zip(whole.Scalings.All, IsAlike).All(isAlike => isAlike);
    }

    /// <summary>The features that the evidence on both of these can move to, or null if there are none.</summary>
    public static Basis? Common(Basis first, Basis second) => (first.Spec.IsTable, second.Spec.IsTable) switch
    {
        (true, true) => first.Including(second.Table.All),
        (true, false) => second,
        (false, true) => first,
        _ => first == second ? first : null,
    };

    private static double TableRoom(Schema schema, double transitions) =>
        schema.NumberNames.Count > 0 ? Math.Min(100, transitions / 20) : Math.Min(MaxParameters, transitions / 5);

    /// <summary>The commonest states of a model that is a table, or all the states of a log that has few.</summary>
    private static Basis? TableFor(FitPlan plan, LogProfile profile)
    {
        var (basis, visits) = (plan.Basis, profile.StateVisits());
        var areFew = !visits.IsOverflowing && visits.Distinct * basis.Blocks <= TableRoom(plan.Schema, profile.Sample.Size);
        if (!basis.Spec.IsTable && !areFew)
        {
            return null;
        }

        var minCount = Math.Max(plan.MinCount, visits.CutoffFor(MaxParameters / basis.Blocks));
        return new Basis(FeatureSpec.Tabular, plan.Schema, default, default, default, basis.Actions).Including(visits.AtLeast(minCount));
    }

    /// <summary>It keeps the model's own scaling where it can, so that shards that are fitted like one model agree on it.</summary>
    private static Basis Smooth(FitPlan plan, LogProfile profile)
    {
        Basis Draw(FeatureSpec spec) =>
            plan.Basis with { Spec = spec } is var same && same.Family.IsWellFormed(same)
                ? same
                : Basis.Of(spec, profile, plan.MinCount) with { Actions = plan.Basis.Actions };

        var richer = plan.Basis.Richer().Select(Draw).Where(basis => basis.Size <= MaxDense / 4);
        FeatureSpec[] plainer = [plan.Basis.Spec, FeatureSpec.Linear, FeatureSpec.Constant];
        return richer.Concat(plainer.Where(spec => !spec.IsNetwork).Select(Draw)).First(basis => basis.Size <= MaxParameters);
    }
}
