namespace Ktd.Functional;

/// <summary>
/// Learns a policy, and values it only on episodes that did not shape it. A policy's own estimate is too high, since it has picked the
/// actions that were lucky.
/// </summary>
internal static class CrossFitting
{
    private const string Name = "improved";

    public static Improvement Run(DecisionInput input, DecisionOptions options)
    {
        var log = input.Log;
        var parts = InParallel.Map([log, .. Halves(log, options.Seed)], part => Learn(part, options)).ToList();
        var whole = parts[0];
        var heldOut = InParallel.Map([(parts[1], parts[2]), (parts[2], parts[1])], ValueOnOther).ToList();

        var logged = Valuation.OfLogged(whole.Solver);
        var gain = Mean(heldOut.Select(half => half.Gain));
        var value = Moved(Mean(heldOut.Select(half => half.Value)), to: logged.Start.Value + gain.Value);
        var inUse = Valuation.Of(whole.Solver, whole.Policy.ToTarget(), Name);
        var profile = new PolicyProfile(inUse);
        var result = new PolicyValue(Name, value, gain, null, profile.Actions(), profile.Departures());

        FitWarning[] warnings =
        [
            .. DecisionWarnings.OfLog(input, whole.Search, logged),
            .. DecisionWarnings.OfPolicy(result, inUse, profile),
            .. DecisionWarnings.OfGain(gain),
        ];
        var policy = new ImprovedPolicy(whole.Policy, input.Imputation.Given, input.Imputation.Gaps, notes: []);
        return new(policy, new(logged.Start.Interval(), [result], warnings, whole.Search.Plan.Features, log.Sample));
    }

    /// <summary>Two random halves of the episodes. A few long ones are cut into blocks, and both halves keep all their starts.</summary>
    private static IEnumerable<DecisionLog> Halves(DecisionLog log, long seed)
    {
        var sample = log.Sample;
        var isUnbroken = DecisionLog.IsUnbroken(sample);
        var starts = isUnbroken ? Array.ConvertAll(log.Starts, start => log.States[start.State]) : null;
        var random = RandomSource.FromSeed(seed).Split().Left;
        var shuffled = (isUnbroken ? sample.Groups : sample.Episodes).OrderBy(part => random.Fork(part.Start).NextDouble().Value);
        var halves = shuffled.Index().GroupBy(entry => entry.Index % 2, entry => entry.Item);
        return halves.Select(half => new DecisionLog(log.Schema, RequireEnds(sample.Of(half.OrderBy(part => part.Start))), starts));
    }

    private static Sample RequireEnds(Sample half) =>
        Array.Exists(half.Steps, step => step.DiscountOr(half.Discount) < 1)
            ? half
            : throw Fail.Input($"Too few episodes terminate to learn on half of them and value on the rest. Use a discount below 1.");

    private static Part Learn(DecisionLog log, DecisionOptions options)
    {
        var search = new DecisionSearch(log, options.Features, options.Seed);
        return new(PolicyImprovement.Run(log, search.Plan), search, search.Solver());
    }

    private static (IntervalEstimate Value, IntervalEstimate Gain) ValueOnOther((Part Learned, Part Other) halves)
    {
        var start = Valuation.Of(halves.Other.Solver, halves.Learned.Policy.ToTarget(), Name).Start;
        return (start.Interval(), start.Minus(Valuation.OfLogged(halves.Other.Solver).Start).Interval());
    }

    /// <summary>
    /// Luck that both halves share raises both estimates, so their errors are not independent. Averaging the bounds, and not the
    /// variances, holds however closely they are tied.
    /// </summary>
    private static IntervalEstimate Mean(IEnumerable<IntervalEstimate> halves) =>
        new(halves.Average(half => half.Value), halves.Average(half => half.Lower), halves.Average(half => half.Upper));

    private static IntervalEstimate Moved(IntervalEstimate interval, double to) =>
        new(to, to - (interval.Value - interval.Lower), to + (interval.Upper - interval.Value));

    /// <summary>The policy that some episodes teach, and the solver that values any policy on them.</summary>
    private sealed record Part(LearnedPolicy Policy, DecisionSearch Search, PolicySolver Solver);
}
