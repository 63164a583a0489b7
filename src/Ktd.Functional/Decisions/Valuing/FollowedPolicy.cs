namespace Ktd.Functional;

/// <summary>
/// A target policy on the states of one log, as far as that log can follow it. Where the policy takes an action that was never tried
/// there, or does not cover a state, it is taken to do as the log did.
/// </summary>
internal sealed class FollowedPolicy
{
    private readonly PolicySolver solver;
    private readonly Dictionary<int, Chance[]> behaviours = [];

    public FollowedPolicy(PolicySolver solver, TargetPolicy<Observation, string> policy)
    {
        this.solver = solver;
        var log = solver.Log;
        Actions = [.. log.Actions];
        var numbers = log.Actions.Index().ToDictionary(entry => entry.Item, entry => entry.Index);
        Chance Numbered((string Action, double Probability) choice) => new(NumberOf(choice.Action, numbers), choice.Probability);
        Asked = Array.ConvertAll(log.States, state => policy.Probabilities(state).Select(Numbered).ToArray());
        RequireRelevant();

        Untried = new double[Asked.Length];
        Chances = [.. Enumerable.Range(0, Asked.Length).Select(Follow)];
        AvoidFalseTraps();
    }

    /// <summary>The log's actions, and then those that only the policy takes.</summary>
    public List<string> Actions { get; }

    /// <summary>What the policy does in each state. Empty where it does not cover the state.</summary>
    public Chance[][] Asked { get; }

    /// <summary>What it is taken to do.</summary>
    public Chance[][] Chances { get; }

    /// <summary>In each state, the probability of the actions whose outcomes the log does not show.</summary>
    public double[] Untried { get; }

    public int Tries(int state, int action) =>
        action < solver.Log.Actions.Length ? solver.Support.Tries(solver.RegionOf[state])[action] : 0;

    /// <summary>What the log did in a state's region.</summary>
    public Chance[] Behaviour(int state)
    {
        var region = solver.RegionOf[state];
        return behaviours.GetValueOrDefault(region) ?? (behaviours[region] = solver.Support.Behaviour(region));
    }

    private int NumberOf(string action, Dictionary<string, int> numbers)
    {
        if (action is not null && numbers.TryGetValue(action, out var number))
        {
            return number;
        }

        var name = Schema.ActionName(action);
        if (numbers.TryAdd(name, Actions.Count))
        {
            Actions.Add(name);
        }

        return numbers[action!] = numbers[name];
    }

    /// <summary>A policy that shares no state with the log is a mistake in naming, and not a question about the log.</summary>
    private void RequireRelevant()
    {
        var log = solver.Log;
        if (Array.TrueForAll(Asked, chances => chances.Length == 0))
        {
            throw Fail.Input($"It covers none of the log's states, such as '{log.States[0]}'.");
        }
    }

    private Chance[] Follow(int state)
    {
        var asked = Asked[state];
        var untried = Untried[state] = asked.Where(chance => Tries(state, chance.Action) == 0).Sum(chance => chance.Probability);
        if (untried == 0)
        {
            return asked.Length > 0 ? asked : Behaviour(state);
        }

        var instead = Behaviour(state).Select(chance => chance with { Probability = untried * chance.Probability });
        return [.. asked.Where(chance => Tries(state, chance.Action) > 0), .. instead];
    }

    /// <summary>An action that was tried a few times, and happened to change nothing, would otherwise repeat for ever.</summary>
    private void AvoidFalseTraps()
    {
        foreach (var (state, isTrapped) in (solver.Trapped(Chances) ?? []).Index())
        {
            if (isTrapped && Asked[state].Any(chance => Tries(state, chance.Action) < TableChain.TriesToShowLoop))
            {
                Chances[state] = Behaviour(state);
                Untried[state] = 1;
            }
        }
    }
}
