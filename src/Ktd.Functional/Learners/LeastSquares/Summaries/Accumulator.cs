namespace Ktd.Functional;

/// <summary>
/// The mutable form of an <see cref="OpenBatch"/>. An episode is summed step by step, through a trace that soon has few
/// zeros. So at λ = 1 sparse features are summed by returns instead: each step's next state cancels against the following
/// step's state, which leaves one sparse square for each step, and one correction if the episode is cut short.
/// </summary>
internal abstract class Accumulator(SummarySettings settings, bool isSparse)
{
    // In this many steps, a decay of at least a half cannot take an entry from 1e-200 to the subnormal numbers.
    private const int SweepInterval = 256;

    /// <summary>Unlike the filter, the sums square the reward.</summary>
    private const double MaxReward = 1e100;

    private readonly HeldFeatures anchor = new();
    private bool byReturns;

    /// <summary>Whether only the episode is followed, and nothing is summed.</summary>
    public bool IsMuted { get; set; }

    /// <summary>Whether a transition since it was started on a batch had a noise variance of its own.</summary>
    public bool SawOwnVariance { get; private set; }

    protected SummarySettings Settings => settings;

    protected OuterProducts Added { get; } = new(settings.Size, settings.IsSymmetric);

    /// <summary>Kept apart, so that its dense corrections can wait for a block while sparse squares go on being added.</summary>
    protected OuterProducts Removed { get; } = new(settings.Size, settings.IsSymmetric);

    protected SumRow Trace { get; } = new(settings.Size, isSparse);

    /// <summary>Zero between uses.</summary>
    protected SumRow Scratch { get; } = new(settings.Size, isSparse);

    /// <inheritdoc cref="OpenEpisode.Variance"/>
    protected double Variance { get; set; }

    /// <summary>Whether an earlier step of this episode is remembered.</summary>
    protected bool IsOpen { get; private set; }

    /// <summary>Refuses a reward that <see cref="Add"/> cannot take.</summary>
    public static void CheckReward(double reward)
    {
        if (Math.Abs(reward) > MaxReward)
        {
            throw TooLarge(reward);
        }
    }

    public void Start(OpenBatch batch)
    {
        Added.Start(batch.Added);
        Removed.Start(batch.Removed);
        SawOwnVariance = false;
        Start(batch.Episode);
    }

    /// <summary>Goes on from this point of an episode, or from between episodes, and keeps the sums.</summary>
    public void Start(OpenEpisode? episode)
    {
        Trace.Load(episode?.Trace);
        IsOpen = episode is not null;
        Variance = episode?.Variance ?? 0;
        byReturns = episode?.Anchor is not null;
        if (episode?.Anchor is { } stored)
        {
            anchor.Hold(stored.Vector);
        }
    }

    /// <summary>Takes the row at position <paramref name="index"/> of the stream.</summary>
    public void Add(BellmanRow row, long index)
    {
        SawOwnVariance |= row.HasOwnVariance;
        if (!IsOpen)
        {
            byReturns = isSparse && settings is { Lambda: 1, Discount: > 0 };
        }
        else if (byReturns && !anchor.Matches(row.Features))
        {
            SwitchToSteps();
        }

        if (byReturns)
        {
            AddByReturns(row);
            anchor.Hold(row.NextFeatures);
        }
        else
        {
            AddByStep(row);
        }

        IsOpen = true;
        if (row.EndsEpisode || settings.ForgetsAfter(row.Discount))
        {
            byReturns &= row.Discount > 0;
            EndEpisode();
        }
        else if (index % SweepInterval == 0 && settings.Lambda > 0)
        {
            Trace.DropVanished();
        }
    }

    /// <summary>Takes a row of one of many open episodes, step by step, and returns what that episode must remember.</summary>
    public EpisodeTrace? AddInterleaved(BellmanRow row, EpisodeTrace? episode)
    {
        Trace.Load(episode?.Values);
        IsOpen = episode is not null;
        Variance = episode?.Variance ?? 1;
        SawOwnVariance |= row.HasOwnVariance;
        AddByStep(row);
        Trace.DropVanished();

        var after = row.EndsEpisode || settings.ForgetsAfter(row.Discount) ? null : EpisodeTrace.CopyOf(Trace.Values, Variance);
        EndEpisode();
        return after;
    }

    /// <summary>Pays what summing by returns still owes, after which the sums are those of the transitions so far.</summary>
    public void SwitchToSteps()
    {
        if (byReturns)
        {
            CutReturns(anchor.Vector);
            byReturns = false;
        }
    }

    public void EndEpisode()
    {
        SwitchToSteps();
        Trace.Clear();
        IsOpen = false;
        Variance = 0;
    }

    /// <summary>Adds the products that are waiting for a block to fill.</summary>
    public void Flush()
    {
        Added.Flush();
        Removed.Flush();
    }

    /// <summary>Moves the sums into the totals. Summing in two stages keeps rounding errors from growing with the log.</summary>
    public void SpillInto(Totals totals)
    {
        totals.Add(Added.Peek(), Removed.Peek());
        Added.Clear();
        Removed.Clear();
    }

    public OpenEpisode? FreezeEpisode()
    {
        if (!IsOpen)
        {
            return null;
        }

        // Adding zero turns −0 into 0, so that equal states have equal snapshots.
        var trace = Array.ConvertAll(Trace.Values.ToArray(), value => value + 0.0);
        return new(trace, Variance, byReturns ? StoredFeatures.Of(anchor.Vector) : null);
    }

    public OpenBatch Freeze() => new(Added.Freeze(), Removed.Freeze(), FreezeEpisode());

    protected abstract void AddByStep(BellmanRow row);

    protected abstract void AddByReturns(BellmanRow row);

    /// <summary>Cuts the returns short at the last state, and leaves the trace as <see cref="AddByStep"/> would have.</summary>
    protected abstract void CutReturns(in FeatureVector last);

    private static KtdException TooLarge(double reward) =>
        Fail.NonFinite($"The reward is {reward}, which is too large to sum; it must be within ±1e100.");
}
