using System.Numerics.Tensors;

namespace Ktd.Functional;

/// <summary>An action by number, and its probability.</summary>
internal readonly record struct Chance(int Action, double Probability);

/// <summary>How often a log tried each action in each region of its states.</summary>
/// <param name="Regions">The regions.</param>
/// <param name="Actions">The actions in ascending order.</param>
/// <param name="Counts">For each region, the tries of each action.</param>
internal sealed record Support(Regions Regions, Items<string> Actions, Items<int> Counts)
{
    /// <summary>An action with fewer tries than this was hardly tried.</summary>
    public const int EnoughTries = 5;

    /// <summary>The most pairs of a region and an action.</summary>
    public const int MaxCells = 50_000_000;

    /// <summary>The tries in each state, or in the regions that the log's own choices mark out.</summary>
    public static Support Of(DecisionLog log, bool byState)
    {
        var states = Array.ConvertAll(log.Rows, row => log.States[row.State]);
        var actions = Array.ConvertAll(log.Rows, row => row.Action);
        return Of(byState ? log.Table : TreeGrower.Grow(states, actions), log.Actions, states, actions);
    }

    public static Support Of(Regions regions, string[] names, Observation[] states, int[] actions)
    {
        if ((long)regions.Count * names.Length > MaxCells)
        {
            throw Fail.Input($"{regions.Count:N0} states with {names.Length:N0} actions are over {MaxCells:N0} pairs. Use other features.");
        }

        var counts = new int[regions.Count * names.Length];
        for (var t = 0; t < states.Length; t++)
        {
            counts[(regions.Of(states[t]) * names.Length) + actions[t]]++;
        }

        return new(regions, names, counts);
    }

    /// <summary>The tries of each action in a region.</summary>
    public ReadOnlySpan<int> Tries(int region) =>
        region == Regions.None ? new int[Actions.Count] : Counts.All.AsSpan(region * Actions.Count, Actions.Count);

    public int RowsIn(int region) => TensorPrimitives.Sum(Tries(region));

    /// <summary>What the log did in a region. Empty if it never acted there.</summary>
    public Chance[] Behaviour(int region)
    {
        var tries = Tries(region).ToArray();
        double total = tries.Sum();
        return [.. tries.Select((count, action) => new Chance(action, count / total)).Where(chance => chance.Probability > 0)];
    }

    /// <summary>The tries that an action needs in a region to be advised there: enough, or else as many as any action has.</summary>
    public int TriesNeeded(int region) => Math.Clamp(TensorPrimitives.Max(Tries(region)), 1, EnoughTries);

    /// <summary>The action that was taken most often in the whole log.</summary>
    public int UsualAction() =>
        Enumerable.Range(0, Actions.Count).MaxBy(action => Enumerable.Range(0, Regions.Count).Sum(region => Tries(region)[action]));
}
