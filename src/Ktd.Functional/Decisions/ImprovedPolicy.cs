using System.Collections.Immutable;

namespace Ktd.Functional;

/// <summary>What <see cref="Decide.Improve"/> found.</summary>
/// <param name="Policy">The policy.</param>
/// <param name="Comparison">Its worth beside the logged behaviour's, as the one entry of its policies.</param>
public sealed record Improvement(ImprovedPolicy Policy, PolicyComparison Comparison)
{
    /// <summary>Whether the whole interval of the gain lies above zero.</summary>
    public bool ShowsGain => Comparison.Policies[0].Gain.Lower > 0;
}

/// <summary>What an <see cref="ImprovedPolicy"/> makes of one state.</summary>
public sealed class Advice
{
    internal Advice(string bestAction, ImmutableDictionary<string, double> values)
    {
        BestAction = bestAction;
        Values = values;
    }

    /// <summary>The supported action with the highest value. In a state that the log never acted in, the log's usual action.</summary>
    public string BestAction { get; }

    /// <summary>
    /// The expected return of taking each supported action and then following the policy. They are shrunken estimates for ranking the
    /// actions, and no evidence of a gain. Empty in a state that the log never acted in.
    /// </summary>
    public ImmutableDictionary<string, double> Values { get; }
}

/// <summary>A policy learned from logs. Immutable, compared by value, and safe to share between threads. It has a snapshot.</summary>
public sealed class ImprovedPolicy : IEquatable<ImprovedPolicy>, ISavable
{
    internal ImprovedPolicy(LearnedPolicy learned, Schema given, Items<Gap> gaps, IEnumerable<KeyValuePair<string, string>> notes)
    {
        Learned = learned;
        var means = learned.Basis?.Scalings.All is [_, ..] scalings ? scalings.Select(scaling => scaling.Mean) : null;
        Imputation = new(given, gaps.All, means);
        Notes = notes.ToImmutableSortedDictionary(StringComparer.Ordinal);
    }

    /// <summary>The columns of a state.</summary>
    public ImmutableArray<Column> Columns => [.. Imputation.Given.Columns.All];

    /// <summary>The log's actions in ascending order, numbers by value.</summary>
    public ImmutableArray<string> Actions => [.. Learned.Support.Actions.All];

    /// <summary>Your own text, which is saved with the policy.</summary>
    public ImmutableSortedDictionary<string, string> Notes { get; }

    internal LearnedPolicy Learned { get; }

    internal Imputation Imputation { get; }

    /// <summary>The best action in a state, and the value of each action. A missing cell is NaN or null.</summary>
    public Advice Advise(Observation state)
    {
        state = Filled(state);
        var names = Learned.Support.Actions.All;
        var supported = Enumerable.Zip(names, Learned.Values(state)).Where(entry => entry.Second is not null);
        return new(names[Learned.BestAction(state)], supported.ToImmutableDictionary(entry => entry.First, entry => entry.Second!.Value));
    }

    /// <summary>The rule that takes the best action, to compare on other logs.</summary>
    public TargetPolicy<Observation, string> ToTarget() =>
        TargetPolicy.Deterministic((Observation state) => Learned.Support.Actions[Learned.BestAction(Filled(state))]);

    /// <summary>This policy with these <see cref="Notes"/> in place of its own.</summary>
    public ImprovedPolicy WithNotes(IEnumerable<KeyValuePair<string, string>> notes) =>
        notes.ToList() is var all && all.TrueForAll(note => note is { Key: not null, Value: not null })
            ? new(Learned, Imputation.Given, Imputation.Gaps, all)
            : throw Fail.Input($"A note needs a name and a text.");

    /// <inheritdoc/>
    public bool Equals(ImprovedPolicy? other) =>
        other is not null && Learned == other.Learned && Notes.SequenceEqual(other.Notes)
        && Imputation.Given == other.Imputation.Given && Imputation.Gaps == other.Imputation.Gaps;

    /// <inheritdoc/>
    public override bool Equals(object? obj) => Equals(obj as ImprovedPolicy);

    /// <inheritdoc/>
    public override int GetHashCode() => Learned.GetHashCode();

    private Observation Filled(Observation state)
    {
        Imputation.Given.Check(state, "state", mayMiss: true);
        return Imputation.Fill(state);
    }
}
