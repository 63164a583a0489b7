using Ktd.Functional.Environments;

namespace Ktd.Functional.Cli;

/// <summary>Figure 2 (§7.2): KTD converges on a nonlinear model where TD diverges.</summary>
internal static class TsitsiklisStudy
{
    private const int Steps = 20_000;
    private const double Discount = 0.9;

    /// <summary>From this θ on, the values are 20 times their start, and one step of TD can jump a whole turn of the spiral.</summary>
    private const double Diverged = 60;

    private static readonly TsitsiklisChain Chain = new();
    private static readonly int[] Marks = [.. Enumerable.Range(0, 86).Select(LogSpaced).Distinct(), Steps];

    public static Findings Run(Trials trials)
    {
        var kalman = Learner.KtdV(Chain.Model, new()
        {
            Discount = Discount,
            PriorVariance = 10,
            NoiseVariance = 1e-3,
            ProcessNoise = ProcessNoise.Proportional(0.1),
            Transform = UnscentedTransform.Plain(kappa: 2),
        });
        var direct = Learner.Td(Chain.Model, new() { Discount = Discount, LearningRate = LearningRate.Constant(2e-3) });
        var ktd = new Contender("KTD", 0, random => Path(kalman, state => state.Belief.Mean[0], random).At(Marks));
        var td = new Contender("TD", 1, random => Path(direct, state => state.Parameters[0], random).At(Marks));
        var curves = trials.Compare(100, Marks, ktd, td);
        var ktdEnds = curves.At(ktd, Steps);
        var ktdFailures = ktdEnds.Count(theta => !double.IsFinite(theta));
        var tdFailureShare = curves.At(td, Steps).Average(theta => double.IsFinite(theta) ? 0 : 1);
        return new(
            "figure-2-tsitsiklis",
            new Chart(
                new("Transitions") { Logarithmic = true, Min = 1, Max = Steps },
                new("Parameter θ") { Min = -90, Max = Diverged },
                curves.Series(Statistic.Median))
            {
                Title = "Figure 2. Tsitsiklis chain",
            },
            curves.Trials,
            "The median θ, between its 10th and 90th percentiles. The true values lie at θ = −∞. "
            + $"A trial has diverged once θ passes {Diverged}. "
            + "KTD has P₀ = 10, noise 0.001 and η = 0.1; TD has rate 0.002. Not in the paper: γ = 0.9 and κ = 2.",
            [
                new(Claimant.Paper, "KTD converges", "median θ after 20,000 steps", Statistic.Median(ktdEnds)) { AtMost = -50 },
                new(Claimant.Library, "KTD never fails", "trials that diverge or give NaN", new(ktdFailures))
                {
                    AtMost = 0,
                },
                new(Claimant.Paper, "TD diverges", "share of trials that diverge", new(tdFailureShare))
                {
                    AtLeast = 0.9,
                },
            ]);
    }

    private static int LogSpaced(int mark) => (int)Math.Round(Math.Pow(10, mark / 20.0));

    /// <summary>θ after each step, and infinity from the step at which it diverges or the learner fails.</summary>
    private static IEnumerable<double> Path<TState>(
        Reducer<TState, Transition<int>> learner, Func<TState, double> theta, RandomSource random) =>
        learner.SkipBad().Scan(Chain.Transitions(random))
            .TakeWhile(run => run.Skipped == 0 && theta(run.State) <= Diverged)
            .Select(run => theta(run.State))
            .Concat(Enumerable.Repeat(double.PositiveInfinity, Steps));
}
