using System.Collections.Immutable;
using System.Numerics.Tensors;
using Ktd.Functional.Environments;

namespace Ktd.Functional.Cli;

/// <summary>Figure 3 (§7.3): coloured noise removes KTD's bias, and process noise tracks a change.</summary>
internal static class BoyanStudy
{
    private const int Switch = 70;
    private const int End = 140;

    private static readonly BoyanChain Before = new();
    private static readonly BoyanChain After = new(rewardScale: 10);

    public static Findings Run(Trials trials)
    {
        var stationary = new KtdOptions { Discount = 1, PriorVariance = 1, NoiseVariance = 1e-3 };
        var tracking = stationary with { ProcessNoise = ProcessNoise.Proportional(0.01) };
        var xktd = Kalman("XKTD", 0, Learner.XktdV(Before.Features, tracking));
        var ktd = Kalman("KTD", 1, Learner.KtdV(Before.Features, tracking));
        var mcGptd = Kalman("MC-GPTD", 2, Learner.McGptd(Before.Features, stationary));
        var leastSquares = Learner.Lstd(Before.Features, new() { Discount = 1, PriorVariance = 1 });
        var lstd = new Contender("LSTD", 3, random => Errors(leastSquares, state => state.Parameters, random));
        var curves = trials.Compare(300, Checkpoints.Every(1, End), xktd, ktd, mcGptd, lstd);

        Claim Error(string statement, Contender of, int episode) =>
            new(Claimant.Paper, statement, $"error at episode {episode}", curves.Mean(of, episode));
        Claim Ratio(string statement, Contender of, Contender to, int episode)
        {
            var ratio = Statistic.Ratio(curves.At(of, episode), curves.At(to, episode));
            return new(Claimant.Paper, statement, $"error over {to.Name}'s at episode {episode}", ratio);
        }

        var error = new ChartAxis("Normalised error") { Logarithmic = true, Min = 0.01, Max = 1.1 };
        return new(
            "figure-3-boyan",
            new Chart(new("Episodes") { Min = 0, Max = End }, error, curves.Series(Statistic.Mean))
            {
                Title = "Figure 3. Boyan chain, with ten times the rewards after episode 70",
            },
            curves.Trials,
            "The mean of ‖θ − θ*‖/‖θ*‖, in its 95% interval. All have γ = 1 and P₀ = I; the Kalman learners have noise 0.001, "
            + "and KTD and XKTD η = 0.01. Not in the paper: episodes start in state 12, and reaching state 0 terminates. "
            + "Where MC-GPTD cannot be seen, it lies under LSTD.",
            [
                Ratio("KTD starts faster than LSTD", ktd, lstd, 10) with { AtMost = 1 },
                Ratio("XKTD starts faster than LSTD", xktd, lstd, 10) with { AtMost = 1 },
                Error("XKTD is unbiased", xktd, Switch) with { AtMost = 0.035 },
                Ratio("KTD is biased", ktd, xktd, Switch) with { AtLeast = 2 },
                Error("XKTD tracks the change", xktd, End) with { AtMost = 0.035 },
                Error("KTD tracks the change", ktd, End) with { AtMost = 0.15 },
                Ratio("KTD keeps its bias", ktd, xktd, End) with { AtLeast = 2 },
                Error("LSTD fails to track", lstd, End) with { AtLeast = 0.4 },
                Error("MC-GPTD fails to track", mcGptd, End) with { AtLeast = 0.4 },
            ]);
    }

    private static Contender Kalman(string name, int colour, KalmanLearner<int> learner) =>
        new(name, colour, random => Errors(learner, state => state.Belief.Mean, random));

    private static IEnumerable<double> Errors<TState>(
        Reducer<TState, Transition<int>> learner, Func<TState, ImmutableArray<double>> parameters, RandomSource random) =>
        learner.Scan(Before.Switching(random, End, Switch), transition => transition.EndsEpisode).Select((state, episode) =>
        {
            var truth = (episode < Switch ? Before : After).TrueParameters.AsSpan();
            return TensorPrimitives.Distance(parameters(state).AsSpan(), truth) / TensorPrimitives.Norm(truth);
        });
}
