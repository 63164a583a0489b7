using System.Runtime.InteropServices;

namespace Ktd.Functional;

/// <summary>How often each distinct value was seen. It stops taking new values at a limit, so that memory stays flat.</summary>
internal sealed class Counts<TValue>
    where TValue : notnull
{
    public const int Limit = 50_000;

    private readonly Dictionary<TValue, long> counts = [];

    public bool IsOverflowing { get; private set; }

    public int Distinct => counts.Count;

    public void Add(TValue value, long count = 1)
    {
        if (counts.Count < Limit || counts.ContainsKey(value))
        {
            CollectionsMarshal.GetValueRefOrAddDefault(counts, value, out _) += count;
        }
        else
        {
            IsOverflowing = true;
        }
    }

    public void Add(Counts<TValue> other)
    {
        IsOverflowing |= other.IsOverflowing;
        foreach (var (value, count) in other.counts)
        {
            Add(value, count);
        }
    }

    public IEnumerable<TValue> AtLeast(long count) => counts.Where(entry => entry.Value >= count).Select(entry => entry.Key);

    /// <summary>The smallest minimum count that leaves at most this many values.</summary>
    public int CutoffFor(int most) => counts.Count <= most ? 1 : (int)Math.Min(counts.Values.OrderDescending().ElementAt(most) + 1, int.MaxValue);
}

/// <summary>The mean, spread and range of one number column. The range includes the next states.</summary>
internal struct Moments()
{
    public double Min { get; private set; } = double.PositiveInfinity;

    public double Max { get; private set; } = double.NegativeInfinity;

    public double Mean { get; private set; }

    public double Squares { get; private set; }

    /// <summary>Welford's update, where <paramref name="share"/> is one over the new count.</summary>
    public void Add(double value, double share)
    {
        var gap = value - Mean;
        Mean += gap * share;
        Squares += gap * (value - Mean);
        Reach(value);
    }

    public void Reach(double value) => (Min, Max) = (value < Min ? value : Min, value > Max ? value : Max);

    public void Add(Moments other, double count, double otherCount)
    {
        var (gap, share) = (other.Mean - Mean, otherCount / (count + otherCount));
        (Mean, Squares) = (Mean + (gap * share), Squares + other.Squares + (gap * gap * count * share));
        (Min, Max) = (Math.Min(Min, other.Min), Math.Max(Max, other.Max));
    }
}

/// <summary>What one pass over whole logs counts.</summary>
internal sealed class Census(Schema schema, bool countsStates)
{
    public const int MaxActions = 1000;

    public long Steps { get; private set; }

    public long Episodes { get; private set; }

    public long Terminations { get; private set; }

    /// <summary>The transitions that have an action but no next action, and need one.</summary>
    public long WithoutNextAction { get; private set; }

    /// <summary>Where the first transition starts.</summary>
    public Observation Start { get; private set; }

    /// <summary>Where the last transition leads, if it leaves its episode open.</summary>
    public Observation? OpenEnd { get; private set; }

    public Moments[] Numbers { get; } = [.. schema.NumberNames.All.Select(_ => new Moments())];

    public Counts<string>[] Levels { get; } = [.. schema.TextNames.All.Select(_ => new Counts<string>())];

    public Counts<string> Actions { get; } = new();

    /// <summary>The visits to each whole state, if they are counted.</summary>
    public Counts<Observation>? States { get; } = countsStates ? new() : null;

    public void Add(in LoggedStep step)
    {
        var (numbers, share) = (step.State.NumberCells, 1.0 / ++Steps);
        for (var i = 0; i < numbers.Length; i++)
        {
            Numbers[i].Add(numbers[i], share);
        }

        Visit(step.State);
        Episodes += OpenEnd is null ? 1 : 0;
        Terminations += step.Ending == Ending.Terminated ? 1 : 0;
        if (Steps == 1)
        {
            Start = step.State;
        }

        // Any other next state is counted when the following transition starts from it.
        OpenEnd = step.EndsEpisode ? null : step.NextState;
        if (step.Ending == Ending.Truncated)
        {
            Arrive(step.NextState);
        }
    }

    /// <summary>Call after a log's last transition.</summary>
    public void Close()
    {
        if (OpenEnd is { } end)
        {
            Arrive(end);
        }
    }

    public void AddActions(in LoggedStep step)
    {
        Actions.Add(step.Action);
        if (step.Ending != Ending.Terminated && step.HasNextAction)
        {
            Actions.Add(step.NextAction!);
        }

        WithoutNextAction += step.Ending != Ending.Terminated && !step.HasNextAction ? 1 : 0;
        if (Actions.Distinct > MaxActions)
        {
            throw Fail.Input(
                $"The log has more than {MaxActions} different actions, and each needs its own parameters. Group them into fewer, or value states instead.");
        }
    }

    public Census Add(Census other)
    {
        if (other.Steps == 0)
        {
            return this;
        }

        for (var i = 0; i < Numbers.Length; i++)
        {
            Numbers[i].Add(other.Numbers[i], Steps, other.Steps);
        }

        for (var i = 0; i < Levels.Length; i++)
        {
            Levels[i].Add(other.Levels[i]);
        }

        Actions.Add(other.Actions);
        States?.Add(other.States!);
        Start = Steps == 0 ? other.Start : Start;
        (Steps, Episodes, Terminations) = (Steps + other.Steps, Episodes + other.Episodes, Terminations + other.Terminations);
        (WithoutNextAction, OpenEnd) = (WithoutNextAction + other.WithoutNextAction, other.OpenEnd);
        return this;
    }

    private void Arrive(Observation next)
    {
        Visit(next);
        for (var i = 0; i < Numbers.Length; i++)
        {
            Numbers[i].Reach(next.NumberCells[i]);
        }
    }

    private void Visit(Observation state)
    {
        var texts = state.TextCells;
        for (var i = 0; i < texts.Length; i++)
        {
            Levels[i].Add(texts[i]);
        }

        States?.Add(state);
    }
}
