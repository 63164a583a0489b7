namespace Ktd.Functional;

/// <summary>Climbs each family of features while it pays, and then tunes λ for the simplest that does as well as the best.</summary>
internal sealed class FeatureSearch(FitOptions asked, Survey survey, HeldOutReturns heldOut)
{
    /// <summary>The most states or text values that get a parameter. Each solve costs the cube of it.</summary>
    private const int MaxTable = 1000;

    private static readonly double[] Ridges = [1e-6, 1e-4, 1e-2, 0.1, 0.3, 1, 3, 10, 30, 100, 300, 1000, 10_000];
    private static readonly double[] MiddleLambdas = [0.5, 0.8, 0.95];
    private static readonly int[] Degrees = [2, 3, 4, 5, 6, 8, 10];
    private static readonly int[] Knots = [4, 7, 13, 25, 49];
    private static readonly int[] Centres = [3, 4, 6, 9, 13, 19];

    private readonly int steps = survey.Sample.Steps.Length;

    private double? FixedRidge => asked.NoiseVariance / asked.PriorVariance;

    /// <summary>The minimum count that the user gave, or the least that keeps the features within bounds.</summary>
    public static int MinCountFor(FeatureSpec spec, FitOptions asked, Census census) =>
        asked.MinCount ?? (spec.Family switch
        {
            FeatureFamily.Tabular => census.States!.CutoffFor(MaxTable),
            _ => census.Levels.Select(levels => levels.CutoffFor(MaxTable / 2 / census.Levels.Length)).DefaultIfEmpty(1).Max(),
        });

    /// <summary>The trial to go on with, that of one constant, and the best trial of each set of features.</summary>
    public (Trial Best, Trial Constant, List<Trial> All) Run()
    {
        if (survey.Sample.TailShare > 0.02 && Pilot() is { } pilot)
        {
            heldOut.CompleteReturns(pilot);
        }

        var constant = Screen(BasisOf(FeatureSpec.Constant), 1);
        List<Trial> trials = asked.Features == FeatureSpec.Auto
            ? [constant, .. Ladders().SelectMany(Climb)]
            : [Screen(BasisOf(asked.Features), 1)];
        var lowest = trials.MinBy(trial => trial.Loss)!;
        var best = trials.OrderBy(trial => trial.Basis.Size).FirstOrDefault(trial => IsAsGood(trial, lowest), lowest);
        if (asked.Lambda is null && best.Basis.Spec != FeatureSpec.Constant)
        {
            best = MiddleLambdas.Select(lambda => Tune(best.Basis, lambda, best.Ridge)).Prepend(best).MinBy(trial => trial.Loss)!;
        }

        return (best, constant, trials);
    }

    /// <summary>Within half a standard error, or within rounding where nothing is random.</summary>
    private bool IsAsGood(Trial trial, Trial lowest) =>
        lowest.Over(trial) is var (gain, error) && double.IsFinite(gain) && gain <= (0.5 * error) + (1e-9 * steps * survey.Sample.Spread);

    private Basis BasisOf(FeatureSpec spec) => Basis.Of(spec, survey, MinCountFor(spec, asked, survey.Census));

    /// <summary>Flexible features that one fold can support: a table if there can be one, or else up to about 60 that let columns interact.</summary>
    private Basis? Pilot() =>
        Ladders().SelectMany(ladder => ladder)
            .Where(basis => basis.Size <= Math.Max(heldOut.FoldLength / 15.0, 2))
            .MaxBy(basis => basis.Spec.Family switch
            {
                FeatureFamily.Tabular => double.MaxValue,
                FeatureFamily.Spline => 0,
                _ => Math.Min(basis.Size, 60),
            });

    private IEnumerable<IEnumerable<Basis>> Ladders()
    {
        var (numbers, texts, states) = (survey.Schema.NumberNames.Count, survey.Schema.TextNames.Count, survey.Census.States);
        var repeats = states is not null && (numbers == 0 || (!states.IsOverflowing && states.Distinct <= survey.Census.Steps / 2));

        // Summing dense features costs n·p².
        var room = Math.Min(steps / 4.0, Math.Min(400, Math.Sqrt(1e10 / steps)));
        IEnumerable<Basis> Ladder(bool applies, double limit, params IEnumerable<FeatureSpec> specs) =>
            applies ? specs.Select(BasisOf).TakeWhile(basis => basis.Size >= 1 && basis.Size <= limit).DistinctBy(basis => basis.Size) : [];

        yield return Ladder(numbers > 0 || texts > 1, Reference.MaxParameters, FeatureSpec.Linear);
        yield return Ladder(repeats, Reference.MaxParameters, FeatureSpec.Tabular);
        yield return Ladder(numbers > 0 || texts > 2, room, Degrees.Select(FeatureSpec.Polynomial));
        yield return Ladder(numbers > 0, room, Knots.Select(FeatureSpec.Spline));
        yield return Ladder(numbers > 0, room, Centres.Select(FeatureSpec.Rbf));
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
    private Trial Screen(Basis basis, double ridge) =>
        (asked.Lambda is { } given ? [given] : new[] { 0.0, 1 }).Select(lambda => Tune(basis, lambda, ridge)).MinBy(trial => trial.Loss)!;

    /// <summary>Walks along the ridges from a first guess for as long as the loss falls by enough to matter.</summary>
    private Trial Tune(Basis basis, double lambda, double guess)
    {
        var attempt = heldOut.Prepare(basis, MinCountFor(basis.Spec, asked, survey.Census), lambda);
        if ((FixedRidge ?? (basis.Spec == FeatureSpec.Constant ? 0.01 : null)) is { } ridge)
        {
            return attempt(ridge);
        }

        // A ridge far below the sums would be lost in their rounding.
        double[] ridges = [.. Ridges.Where(ridge => ridge >= 1e-9 * survey.Census.Steps || ridge >= 1)];
        var start = Math.Max(Array.IndexOf(ridges, guess), 0);
        var best = attempt(ridges[start]);
        foreach (var direction in (int[])[1, -1])
        {
            for (var i = start + direction; i >= 0 && i < ridges.Length; i += direction)
            {
                var trial = attempt(ridges[i]);
                if (!(trial.Loss < (1 - 1e-4) * best.Loss))
                {
                    break;
                }

                best = trial;
            }

            if (best.Ridge != ridges[start])
            {
                break;
            }
        }

        return best;
    }
}
