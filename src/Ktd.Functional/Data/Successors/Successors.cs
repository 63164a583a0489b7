using System.Collections.Concurrent;

namespace Ktd.Functional;

/// <summary>
/// Estimates what follows a record's last row, whose reward was earned and whose episode went on. To drop such rows would keep only
/// those that terminated, which overstates churn. Each gets the next states of the continuing rows that are most like it.
/// </summary>
internal sealed class Successors
{
    /// <summary>The most next states of one last row.</summary>
    private const int MostOutcomes = 64;

    /// <summary>The most cells of states that a model keeps, and the most donors.</summary>
    private const int MostKeptCells = 40_000;

    private const int MostKept = 4000;

    private readonly Donor[] donors;
    private readonly Dictionary<(Observation State, string Action), Donor[]> byState;
    private readonly ConcurrentDictionary<(Observation State, string Action), Outlook> outlooks = new();
    private readonly Lazy<DonorTree> tree;
    private readonly Lazy<MoveTransfer> transfer;

    /// <param name="seen">The moves that are known.</param>
    /// <param name="withActions">Whether a move depends on its action.</param>
    public Successors(IEnumerable<Donor> seen, bool withActions)
    {
        WithActions = withActions;
        donors = Donor.Pool(seen);
        byState = donors.GroupBy(donor => (donor.Move.State, donor.Move.Action)).ToDictionary(same => same.Key, same => same.ToArray());
        tree = new(() => new(donors));
        transfer = new(() => new(donors));
    }

    public bool WithActions { get; }

    /// <summary>Whether no move is known, so that a last row is taken to stay as it is.</summary>
    public bool IsEmpty => donors.Length == 0;

    /// <summary>As many of these donors as a model keeps.</summary>
    public static Donor[] Bounded(IEnumerable<Donor> donors, Schema schema) =>
        Donor.Thin(Donor.Pool(donors), Math.Clamp(MostKeptCells / schema.Columns.Count, 50, MostKept));

    /// <summary>The donors of a last row: those in the same state, or else the nearest. Rows that share them get the same array.</summary>
    public Donor[] DonorsOf(in LoggedStep step) =>
        byState.GetValueOrDefault(KeyOf(step)) ?? tree.Value.Nearest(step.State, KeyOf(step).Action);

    /// <summary>Where this state would go if it moved as the donor did.</summary>
    public Observation NextOf(Observation state, Move move) => state == move.State ? move.NextState : transfer.Value.NextOf(state, move);

    /// <summary>A last row with its expected next states, and with its donors' mean discount if they have their own.</summary>
    public LoggedStep Complete(LoggedStep step)
    {
        if (!step.NextStateIsUnknown || step.NextStates is not null || IsEmpty)
        {
            return step;
        }

        var key = KeyOf(step);
        var outlook = byState.TryGetValue(key, out var same)
            ? outlooks.GetOrAdd(key, _ => OutlookOf(key.State, same))
            : OutlookOf(key.State, DonorsOf(step));
        return step with { NextStates = outlook.NextStates, Discount = step.Discount ?? outlook.Discount };
    }

    /// <summary>The donors, once a fit has used their own transitions and these last rows.</summary>
    /// <param name="steps">The fit's transitions, or a sample of them.</param>
    public IEnumerable<Donor> After(IReadOnlyList<LoggedStep> steps)
    {
        var uses = Donor.Pool(Donor.In(steps, WithActions)).ToDictionary(donor => donor.Move, donor => donor.Weight);
        foreach (var borrowers in steps.Where(step => step.NextStateIsUnknown && !IsEmpty).GroupBy(step => DonorsOf(step)))
        {
            var share = borrowers.Sum(step => step.Weight ?? 1) / borrowers.Key.Sum(donor => donor.Weight);
            Array.ForEach(borrowers.Key, donor => uses[donor.Move] = uses.GetValueOrDefault(donor.Move) + (share * donor.Weight));
        }

        return donors.Select(donor => donor with { Uses = donor.Uses + uses.GetValueOrDefault(donor.Move) });
    }

    private (Observation State, string Action) KeyOf(in LoggedStep step) =>
        (step.State, WithActions ? step.Action : TransitionLog.NoAction);

    /// <summary>E[γ·V(s′)] is the mean discount times a mixture in which each donor counts by its own discount.</summary>
    private Outlook OutlookOf(Observation state, Donor[] alike)
    {
        var few = Donor.Thin(alike, MostOutcomes);
        var discounted = few.Sum(donor => donor.Weight * donor.Move.Discount ?? 0);
        var weight = few.Sum(donor => donor.Weight);
        var hasDiscounts = Array.TrueForAll(few, donor => donor.Move.Discount is not null);
        var mixture = new Mixture<(Observation State, string Action)>();
        foreach (var (move, seen, _) in few)
        {
            var probability = hasDiscounts && discounted > 0 ? seen * move.Discount!.Value / discounted : seen / weight;
            mixture.Add((NextOf(state, move), move.NextAction), probability);
        }

        return new(new(mixture), hasDiscounts ? Math.Min(discounted / weight, 1) : null);
    }

    private sealed record Outlook(Mixture<Observation, string> NextStates, double? Discount);
}
