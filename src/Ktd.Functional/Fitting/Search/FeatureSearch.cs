namespace Ktd.Functional;

/// <summary>What a <see cref="FeatureSearch"/> found.</summary>
/// <param name="Best">The trial to go on with.</param>
/// <param name="Constant">That of one constant.</param>
/// <param name="All">The best trial of each set of features.</param>
internal sealed record FeatureTrials(Trial Best, Trial Constant, IReadOnlyList<Trial> All);

/// <summary>
/// Climbs each family of features while it pays, and then tunes λ for the simplest that does as well as the best. It proposes settings
/// and is told their errors, and knows nothing of how they are scored.
/// </summary>
internal sealed class FeatureSearch(FitOptions asked, LogProfile profile, Scorer scorer, int maxParameters = LinearProblem.MaxParameters)
{
    /// <summary>The most states or text values that get a parameter in dense sums. Each solve costs the cube of it.</summary>
    public const int MaxTable = 1000;

    private const double ConstantRidge = 0.01;

    private static readonly double[] Ridges = [1e-6, 1e-4, 1e-2, 0.1, 0.3, 1, 3, 10, 30, 100, 300, 1000, 10_000];
    private static readonly double[] MiddleLambdas = [0.5, 0.8, 0.95];

    private readonly Sample sample = profile.Sample;

    /// <summary>Whether the scorer takes sparse features of any size.</summary>
    public bool SolvesSparse { get; init; }

    /// <summary>Where every episode is one step, λ changes nothing.</summary>
    private bool HasTraces => sample.Episodes.Length < sample.Steps.Length;

    /// <summary>The minimum count that the user gave, or the least that keeps the features within bounds.</summary>
    public int MinCountFor(FeatureSpec spec) => MinCountFor(spec, asked, profile, SolvesSparse);

    /// <inheritdoc cref="MinCountFor(FeatureSpec)"/>
    public static int MinCountFor(FeatureSpec spec, FitOptions asked, LogProfile profile, bool solvesSparse) =>
        asked.MinCount ?? (solvesSparse && spec.Kind.KeepsEveryValue(profile) ? 1 : spec.MinCountFor(profile.Counts, MaxTable));

    /// <summary>The ridge that the user's settings fix. Where transitions have their own noise, the prior alone fixes it.</summary>
    public static double? GivenRidge(FitOptions asked, Sample sample) =>
        (sample.HasOwnVariances ? sample.NoiseVariance / sample.MeanPrecision : asked.NoiseVariance) / asked.PriorVariance;

    public FeatureTrials Run()
    {
        var constant = Screen(BasisOf(FeatureSpec.Constant), 1);
        List<Trial> trials = asked.Features == FeatureSpec.Auto
            ? [constant, .. Ladders().SelectMany(Climb)]
            : [Screen(BasisOf(asked.Features), 1)];
        var lowest = trials.MinBy(trial => trial.Loss)!;
        var best = trials.OrderBy(trial => trial.Complexity).FirstOrDefault(trial => IsAsGood(trial, lowest), lowest);
        if (asked.Lambda is null && !best.IsConstant && HasTraces)
        {
            var lambdas = MiddleLambdas.Where(lambda => SparseProblem.Affords(best.Basis, sample, lambda, profile.Counts.Steps)).ToList();
            best = lambdas.Select(lambda => Tune(best.Basis, lambda, best.Ridge)).Prepend(best).MinBy(trial => trial.Loss)!;
        }

        return new(best, constant, trials);
    }

    /// <summary>The most flexible features that this many transitions can support, if there are any.</summary>
    public Basis? Pilot(double transitions) =>
        Ladders().SelectMany(ladder => ladder).Where(basis => basis.Size <= Math.Max(transitions / 15, 2)).MaxBy(basis => basis.PilotRank);

    /// <summary>The table of every state, if it is a candidate and has too many states to be the <see cref="Pilot"/>.</summary>
    public Basis? LargeTable(double transitions)
    {
        var isCandidate = SolvesSparse && profile.Schema.NumberNames.Count == 0 && FeatureSpec.Tabular.Kind.KeepsEveryValue(profile);
        var smallest = Math.Max(transitions / 15, profile.Schema.Columns.Count == 1 ? 150 : MaxTable);
        return isCandidate && BasisOf(FeatureSpec.Tabular) is var table && table.Size > smallest ? table : null;
    }

    /// <summary>Within half a standard error, or within rounding where nothing is random.</summary>
    private bool IsAsGood(Trial trial, Trial lowest)
    {
        var (gain, error) = lowest.Errors.GainOver(trial.Errors);
        return double.IsFinite(gain) && gain <= (0.5 * error) + (1e-9 * sample.Size * sample.ReturnVariance);
    }

    private Basis BasisOf(FeatureSpec spec) => Basis.Of(spec, profile, MinCountFor(spec));

    private IEnumerable<IEnumerable<Basis>> Ladders()
    {
        // Summing dense features costs n·p².
        var denseRoom = Math.Min(sample.Size / 4, Math.Min(400, Math.Sqrt(1e10 / sample.Steps.Length)));
        foreach (var ladder in Basis.Ladders(profile))
        {
            var room = ladder.IsDense ? Math.Min(denseRoom, maxParameters) : maxParameters;
            double RoomFor(Basis basis) => SolvesSparse && !ladder.IsDense && basis.IsSparse ? ModelSize.Max : room;
            var fitting = ladder.Specs.Select(BasisOf).TakeWhile(basis => basis.Size >= 1 && basis.Size <= RoomFor(basis));

            // A selection that found nothing is the constant, which has been tried.
            yield return fitting.Where(basis => basis.Terms?.Terms.Count != 1).DistinctBy(basis => (basis.Size, basis.Terms));
        }
    }

    /// <summary>Stops after two rungs in a row that are no better: one may add only terms of the wrong symmetry.</summary>
    private List<Trial> Climb(IEnumerable<Basis> ladder)
    {
        var trials = new List<Trial>();
        foreach (var basis in ladder)
        {
            trials.Add(Screen(basis, trials.LastOrDefault()?.Ridge ?? 1));
            if (trials.Count > 2 && trials[^2..].Min(trial => trial.Loss) >= trials[..^2].Min(trial => trial.Loss))
            {
                break;
            }
        }

        return trials;
    }

    /// <summary>λ = 0 has the least noise, and λ = 1 needs neither Markov states nor exact features.</summary>
    private Trial Screen(Basis basis, double ridge)
    {
        double[] ends = HasTraces ? [0, 1] : [0];
        double[] lambdas = asked.Lambda is { } given ? [given] : ends;
        return lambdas.Select(lambda => Tune(basis, lambda, ridge)).MinBy(trial => trial.Loss)!;
    }

    /// <summary>Walks along the ridges from a first guess for as long as the loss falls by enough to matter.</summary>
    private Trial Tune(Basis basis, double lambda, double guess)
    {
        var score = scorer(basis, lambda);
        var minCount = MinCountFor(basis.Spec);
        Trial Attempt(double ridge) => new(basis, minCount, lambda, ridge, score(ridge));
        if (GivenRidge(asked, sample) is { } given)
        {
            return Attempt(given);
        }

        if (basis.Spec == FeatureSpec.Constant)
        {
            return Attempt(ConstantRidge);
        }

        // A ridge far below the sums would be lost in their rounding.
        double[] ridges = [.. Ridges.Where(ridge => ridge >= 1e-9 * profile.Counts.Weight || ridge >= 1)];
        var start = Math.Max(Array.IndexOf(ridges, guess), 0);
        var first = Attempt(ridges[start]);
        var stronger = Descend(first, ridges[(start + 1)..].Select(Attempt));
        return stronger != first ? stronger : Descend(first, ridges.Take(start).Reverse().Select(Attempt));
    }

    private static Trial Descend(Trial best, IEnumerable<Trial> further)
    {
        foreach (var trial in further)
        {
            if (!(trial.Loss < (1 - 1e-4) * best.Loss))
            {
                break;
            }

            best = trial;
        }

        return best;
    }
}
