namespace Ktd.Functional;

/// <summary>How one learner's transitions are summed, on one thread or several.</summary>
internal sealed class SummaryEngine<TInput>
    where TInput : ITransition
{
    /// <summary>How many numbers all the threads' matrices may hold together.</summary>
    private const long ThreadBudget = 1L << 28;

    private readonly Func<Summing<TInput>> createSumming;
    private readonly Spare<Summing<TInput>> summings;

    /// <param name="settings">What the sums depend on.</param>
    /// <param name="width">The most features of an observation that are not zero.</param>
    /// <param name="createSumming">Makes scratch space, given whether the features count as sparse.</param>
    public SummaryEngine(SummarySettings settings, int width, Func<bool, Summing<TInput>> createSumming)
    {
        var isSparse = width * 8 <= settings.Dimension;
        (Settings, this.createSumming) = (settings, () => createSumming(isSparse));
        summings = new(this.createSumming);

        // Long enough that its pass over the matrix costs little, and short enough that a thread can hold its transitions.
        BatchLength = isSparse ? Math.Clamp(settings.Dimension * settings.Dimension / 4 / width, 2048, 1 << 17) : width < 200 ? 2048 : 10 * ProductKernel.Depth;
    }

    public SummarySettings Settings { get; }

    /// <summary>The batch is spilled into the totals whenever the number of steps reaches a multiple of this.</summary>
    public int BatchLength { get; }

    public Summing<TInput> CreateSumming() => createSumming();

    public Summary Fold(IEnumerable<TInput> inputs, int threads)
    {
        var affordable = Math.Min(threads, ThreadBudget / ((long)Settings.Size * Settings.Size));
        if (affordable <= 1)
        {
            return new WorkspaceReducer<Summary, TInput>(Summary.Empty, Open, summary => summary.EndEpisode()).Fold(inputs);
        }

        using var enumerator = inputs.GetEnumerator();
        return new ParallelFold<TInput>(this, enumerator, (int)affordable).Run();
    }

    public Workspace<Summary, TInput> Open(Summary summary)
    {
        summary.Settings?.RequireSame(Settings, "The summary does not fit this learner");
        return new Run(this, summary);
    }

    /// <summary>Copy on write, as the matrices are.</summary>
    private sealed class Run : Workspace<Summary, TInput>
    {
        private readonly SummaryEngine<TInput> engine;
        private readonly Summing<TInput> summing;
        private Summary frozen;
        private Sums? ownTotals;
        private long steps;
        private long untilSpill;

        public Run(SummaryEngine<TInput> engine, Summary start)
        {
            (this.engine, summing, frozen, steps) = (engine, engine.summings.Take(), start, start.Steps);
            untilSpill = engine.BatchLength - (steps % engine.BatchLength);
            summing.Tally.Start(start.Recent);
        }

        public override void Prepare(in TInput input) => summing.Prepare(input);

        public override void Commit()
        {
            summing.Commit(steps++);
            if (--untilSpill == 0)
            {
                summing.Tally.SpillInto(ownTotals ??= frozen.Totals?.Copy() ?? new(engine.Settings));
                untilSpill = engine.BatchLength;
            }
        }

        public override Summary Freeze()
        {
            if (steps != frozen.Steps)
            {
                var tally = summing.Tally;
                frozen = new(engine.Settings, steps, frozen.HasOwnVariances || tally.SawOwnVariance, ownTotals ?? frozen.Totals, tally.Freeze());
                ownTotals = null;
            }

            return frozen;
        }

        public override Summary Close()
        {
            var last = Freeze();
            summing.Tally.Start(RecentSums.Empty);
            engine.summings.Return(summing);
            return last;
        }
    }
}
