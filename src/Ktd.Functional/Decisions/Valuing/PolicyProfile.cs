using System.Collections.Immutable;

namespace Ktd.Functional;

/// <summary>Describes what a valued policy does, beside what the log did.</summary>
internal sealed class PolicyProfile(Valuation valuation)
{
    private const int TreeDepth = 4;
    private const int MostDepartures = 1 << TreeDepth;

    private readonly DecisionLog log = valuation.Log;
    private readonly FollowedPolicy policy = valuation.Policy!;

    /// <summary>The share of the visits that go to states that the policy does not cover.</summary>
    public double Uncovered => valuation.Shares.Where((_, state) => policy.Asked[state].Length == 0).Sum();

    public ImmutableArray<ActionUse> Actions()
    {
        var shares = new double[policy.Actions.Count];
        var unsupported = new double[shares.Length];
        for (var state = 0; state < log.States.Length; state++)
        {
            foreach (var (action, probability) in Intended(state))
            {
                var share = valuation.Shares[state] * probability;
                shares[action] += share;
                unsupported[action] += policy.Tries(state, action) < Support.EnoughTries ? share : 0;
            }
        }

        var rows = log.Rows.CountBy(row => row.Action).ToDictionary();
        double Logged(int action) => rows.GetValueOrDefault(action) / (double)log.Rows.Length;
        return [.. policy.Actions.Select((name, action) => new ActionUse(name, Logged(action), shares[action], unsupported[action]))];
    }

    /// <summary>A table's are whole states. Otherwise they are the few regions that tell the policy's actions apart.</summary>
    public ImmutableArray<Departure> Departures()
    {
        var states = Array.ConvertAll(log.Rows, row => log.States[row.State]);
        Regions regions = valuation.IsByState
            ? log.Table
            : TreeGrower.Grow(states, Array.ConvertAll(log.Rows, row => Likeliest(row.State)), TreeDepth);
        var logged = Support.Of(regions, log.Actions, states, Array.ConvertAll(log.Rows, row => row.Action));
        var places = Enumerable.Range(0, log.States.Length)
            .GroupBy(state => regions.Of(log.States[state]))
            .Select(region => Compare(region, logged))
            .Where(place => place.Differing > 1e-6)
            .OrderByDescending(place => place.Differing)
            .Take(MostDepartures);
        return [.. places.Select(place => Describe(place, logged))];
    }

    private Chance[] Intended(int state) => policy.Asked[state] is [_, ..] asked ? asked : policy.Chances[state];

    private int Likeliest(int state) => Intended(state).MaxBy(chance => chance.Probability).Action;

    private Place Compare(IGrouping<int, int> region, Support logged)
    {
        var shares = new double[policy.Actions.Count];
        foreach (var state in region)
        {
            Array.ForEach(Intended(state), chance => shares[chance.Action] += valuation.Shares[state] * chance.Probability);
        }

        var visits = shares.Sum();
        var alike = logged.Behaviour(region.Key).Sum(chance => Math.Min(visits * chance.Probability, shares[chance.Action]));
        return new(region.Key, visits, visits - alike, shares.Index().MaxBy(entry => entry.Item).Index);
    }

    private Departure Describe(Place place, Support logged)
    {
        var tries = logged.Tries(place.Region).ToArray();
        var usual = tries.Sum() > 0 ? log.Actions[Array.IndexOf(tries, tries.Max())] : null;
        var where = logged.Regions.Describe(place.Region, log.Schema);
        return new(where, place.Visits, policy.Actions[place.Action], tries.ElementAtOrDefault(place.Action), tries.Sum(), usual);
    }

    /// <summary>A region, its share of the visits, the share that acts otherwise than the log, and the policy's main action.</summary>
    private sealed record Place(int Region, double Visits, double Differing, int Action);
}
