namespace Ktd.Functional;

/// <summary>
/// An allowance for what the features behind the intervals miss, which their sandwich cannot see and more data does not mend. It comes
/// from how far some rival functions stray from a central one.
/// </summary>
/// <param name="Columns">The scalings and text values that all the functions read.</param>
/// <param name="Centre">The central function.</param>
/// <param name="Rivals">The others.</param>
/// <param name="MeanSquare">The mean square of their gaps from the centre, over the log.</param>
internal sealed record Misfit(Basis Columns, TermFit Centre, Items<TermFit> Rivals, double MeanSquare)
{
    // A rival is selected on half of the log, so its gap overstates the model's error. But all may share a fault that leaves no gap at
    // some state, so every state also gets a share of the mean. The shares were set by the coverage of processes with known values.
    private const double LocalShare = 0.5;
    private const double MeanShare = 0.35;

    /// <summary>The most transitions in which to look for what other features miss.</summary>
    private const int MostSearched = 20_000;

    private const int MostAveraged = 2000;

    /// <summary>For selected terms: how the values change when terms are selected and fitted on halves of the sample.</summary>
    public static Misfit? OfSelection(FitPlan plan, LogProfile profile)
    {
        var folds = Folds.Of(profile, isSeries: false, plan.Seed);
        var columns = TermFamily.Columns(profile, plan.MinCount);
        TermFit Fit(Sample sample)
        {
            var terms = Basis.Of(plan.Basis.Spec, profile with { Sample = sample }, plan.MinCount).Terms!;
            return TermFit.Of(columns, new(terms.Terms, terms.Scales, terms.Score), sample.WithNoise(plan.NoiseVariance), plan.Lambda);
        }

        TermFit[] fits = [.. InParallel.Map(folds.SelectionSamples.Where(half => half.Steps.Length > 0).Prepend(profile.Sample), Fit)];
        return fits.Length > 1 ? Measured(new(columns, fits[0], fits[1..], 0), profile.Sample) : null;
    }

    /// <summary>For other features: the terms, if there are any, that predict the errors which they leave in the returns.</summary>
    public static Misfit? OfErrors(SandwichSums sums, Sample sample, LogProfile profile, int minCount)
    {
        sample = sample.Thinned(MostSearched);
        if (!TermFamily.Suits(profile.Schema, sample))
        {
            return null;
        }

        var errors = new LinearProblem(sums.Basis, sample, sums.Prior.Level).Residuals(sums.Parameters(), lambda: 1);
        var affordableCount = FeatureSpec.Linear.MinCountFor(profile.Counts, FeatureSearch.MaxTable);
        var columns = TermFamily.Columns(profile, Math.Max(minCount, affordableCount));
        var missed = new TermSelector(columns, sample).On(errors);
        return missed.Terms.Terms.Count > 1 ? Measured(new(columns, TermFit.Zero, new[] { missed }, 0), sample) : null;
    }

    /// <summary>The variance to add at a state.</summary>
    public Func<Observation, double> ToVariance()
    {
        var squaredGap = SquaredGap();
        return state => (LocalShare * squaredGap(state)) + (MeanShare * MeanSquare);
    }

    private static Misfit Measured(Misfit misfit, Sample sample)
    {
        var (squaredGap, stride) = (misfit.SquaredGap(), 1 + (sample.Steps.Length / MostAveraged));
        int[] steps = [.. Enumerable.Range(0, sample.Steps.Length / stride).Select(i => i * stride)];
        var total = steps.Sum(t => sample.Copies[t] * squaredGap(sample.Steps[t].State));
        return misfit with { MeanSquare = total / steps.Sum(t => sample.Copies[t]) };
    }

    private Func<Observation, double> SquaredGap()
    {
        var centre = Centre.ToFunction(Columns);
        var rivals = Array.ConvertAll(Rivals.All, rival => rival.ToFunction(Columns));
        return state =>
        {
            var value = centre(state);
            return rivals.Average(rival => Math.Pow(rival(state) - value, 2));
        };
    }
}
