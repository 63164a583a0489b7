using FsCheck;
using static Ktd.Functional.Laws.Faults;

namespace Ktd.Functional.Laws;

/// <summary>What a learner of state values does with a transition's own discount and weight, judged at each logged state.</summary>
public static class DiscountLaws
{
    /// <summary>A discount that every transition carries gives what a learner made with that γ gives, whatever this one's γ.</summary>
    /// <param name="learner">Makes the learner for a γ.</param>
    /// <param name="logs">The logs to try.</param>
    /// <param name="tolerance">The relative error allowed.</param>
    public static Law ReplacesGamma<TState, TObservation>(
        Func<double, ValueLearner<TState, TObservation>> learner,
        Arbitrary<Transition<TObservation>[]> logs,
        double tolerance = Tolerance)
    {
        var discounts = Generate.Both(Generate.Discounts, Generate.Discounts);
        return Law.ForAll("A transition's own discount replaces γ", Generate.Both(discounts, logs), test =>
        {
            var ((own, ignored), log) = test;
            var actual = Values(learner(ignored), log.Select(step => step with { Discount = own }), log);
            var expected = Values(learner(own), log.Select(step => step with { Discount = null }), log);
            return ValuesApart(actual, expected, tolerance);
        });
    }

    /// <summary>A last step with discount 0 is a termination, and a terminated step's own discount does not matter.</summary>
    public static Law ZeroIsTermination<TState, TObservation>(
        ValueLearner<TState, TObservation> learner, Arbitrary<Transition<TObservation>[]> logs, double tolerance = Tolerance) =>
        Law.ForAll("A last step with discount 0 is a termination", logs, log =>
        {
            double[] Ended(Ending ending, double discount) =>
                Values(learner, log.Select(step => step.EndsEpisode ? step with { Ending = ending, Discount = discount } : step), log);

            return ValuesApart(Ended(Ending.Truncated, 0), Ended(Ending.Terminated, 0.5), tolerance);
        });

    /// <summary>For linear KTD, XKTD and LSTD without process noise, an episode with weight n counts as n copies of it.</summary>
    public static Law WeightCountsCopies<TState, TObservation>(
        ValueLearner<TState, TObservation> learner, Arbitrary<Transition<TObservation>[]> logs, double tolerance = Tolerance) =>
        Law.ForAll("An episode with weight n counts as n copies", logs, log =>
        {
            var episodes = Episode.Split(log).Select((steps, index) => (Steps: steps, Copies: 3 - (index % 3))).ToList();
            var weighted = episodes.SelectMany(episode => episode.Steps.Select(step => step with { Weight = episode.Copies }));
            var copied = episodes.SelectMany(episode => Enumerable.Repeat(episode.Steps, episode.Copies)).SelectMany(steps => steps);
            var expected = Values(learner, copied.Select(step => step with { Weight = null }), log);
            return ValuesApart(Values(learner, weighted, log), expected, tolerance);
        });

    private static double[] Values<TState, TObservation>(
        ValueLearner<TState, TObservation> learner, IEnumerable<Transition<TObservation>> learned, Transition<TObservation>[] asked)
    {
        var state = learner.Fold(learned);
        return [.. asked.Select(step => learner.Value(state, step.State))];
    }

    private static string? ValuesApart(double[] actual, double[] expected, double tolerance) =>
        First(expected.Select((value, i) => Apart(actual[i], value, FormattableString.Invariant($"value at transition {i}"), tolerance)));
}
