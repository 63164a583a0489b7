namespace Ktd.Functional;

/// <summary>
/// The mutable form of a <see cref="RecentSums"/>. An episode is summed step by step, through a trace that soon has few
/// zeros. So at λ = 1 sparse features are summed by returns instead: each step's next state cancels against the following
/// step's state, which leaves one sparse square for each step, and one correction if the episode is cut short.
/// </summary>
internal abstract class Tally(SummarySettings settings, bool isSparse)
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

    protected double Scalar { get; set; }

    /// <summary>Whether an earlier step of this episode is remembered.</summary>
    protected bool IsOpen { get; private set; }

    /// <summary>Refuses numbers that <see cref="Add"/> cannot take.</summary>
    public static void Check(double reward, double? ownVariance)
    {
        if (ownVariance is { } variance)
        {
            Require.Variance(variance, "noise variance", ErrorKind.InvalidInput);
        }

        if (Math.Abs(Require.Finite(reward, "reward")) > MaxReward)
        {
            throw TooLarge(reward);
        }
    }

    public void Start(RecentSums recent)
    {
        Added.Start(recent.Added);
        Removed.Start(recent.Removed);
        SawOwnVariance = false;
        Start(recent.Episode);
    }

    /// <summary>Goes on from this point of an episode, or from between episodes, and keeps the sums.</summary>
    public void Start(OpenEpisode? episode)
    {
        Trace.Load(episode?.Trace);
        (IsOpen, Scalar, byReturns) = (episode is not null, episode?.Scalar ?? 0, episode?.Anchor is not null);
        if (episode?.Anchor is { } stored)
        {
            anchor.Hold(stored.Vector);
        }
    }

    /// <summary>Takes the transition at position <paramref name="index"/> of the stream.</summary>
    public void Add(in FeatureVector here, in FeatureVector next, double reward, Ending ending, double? ownVariance, long index)
    {
        SawOwnVariance |= ownVariance is not null;
        if (!IsOpen)
        {
            byReturns = isSparse && settings is { Lambda: 1, Discount: > 0 };
        }
        else if (byReturns && !anchor.Matches(here))
        {
            SwitchToSteps();
        }

        var (discount, variance) = (ending.Discount(settings.Discount), ownVariance ?? settings.NoiseVariance);
        if (byReturns)
        {
            AddByReturns(here, next, reward, discount, variance);
            anchor.Hold(next);
        }
        else
        {
            AddByStep(here, next, reward, discount, variance);
        }

        IsOpen = true;
        if (ending != Ending.Continuing || settings.IsMemoryless)
        {
            byReturns &= discount > 0;
            EndEpisode();
        }
        else if (index % SweepInterval == 0 && settings.Decay > 0)
        {
            Trace.DropVanished();
        }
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
        (IsOpen, Scalar) = (false, 0);
    }

    /// <summary>Adds the products that are waiting for a block to fill.</summary>
    public void Flush()
    {
        Added.Flush();
        Removed.Flush();
    }

    /// <summary>Moves the sums into the totals. Summing in two stages keeps rounding errors from growing with the log.</summary>
    public void SpillInto(Sums totals)
    {
        totals.Add(Added.Peek(), Removed.Peek());
        Added.Clear();
        Removed.Clear();
    }

    // Adding zero turns −0 into 0, so that equal states have equal snapshots.
    public OpenEpisode? FreezeEpisode() =>
        IsOpen ? new(Array.ConvertAll(Trace.Values.ToArray(), value => value + 0.0), Scalar, byReturns ? StoredFeatures.Of(anchor.Vector) : null) : null;

    public RecentSums Freeze() => new(Added.Freeze(), Removed.Freeze(), FreezeEpisode());

    protected abstract void AddByStep(in FeatureVector here, in FeatureVector next, double reward, double discount, double variance);

    protected abstract void AddByReturns(in FeatureVector here, in FeatureVector next, double reward, double discount, double variance);

    /// <summary>Cuts the returns short at the <paramref name="last"/> state, and leaves the trace as <see cref="AddByStep"/> would have.</summary>
    protected abstract void CutReturns(in FeatureVector last);

    private static KtdException TooLarge(double reward) => Fail.NonFinite($"The reward is {reward}, which is too large to sum; it must be within ±1e100.");
}
