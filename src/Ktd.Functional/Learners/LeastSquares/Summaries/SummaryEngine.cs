namespace Ktd.Functional;

/// <summary>How one learner's transitions are summed, on one thread or several.</summary>
internal sealed class SummaryEngine<TInput>
    where TInput : ITransition
{
    /// <summary>How many numbers all the threads' matrices may hold together.</summary>
    private const long ThreadBudget = 1L << 28;

    private readonly Func<RowReader<TInput>> createReader;
    private readonly bool isSparse;
    private readonly Spare<SummaryWorker<TInput>> workers;

    /// <param name="settings">What the sums depend on.</param>
    /// <param name="width">The most features of an observation that are not zero.</param>
    /// <param name="createReader">Makes a reader, of which each thread needs its own.</param>
    public SummaryEngine(SummarySettings settings, int width, Func<RowReader<TInput>> createReader)
    {
        Settings = settings;
        this.createReader = createReader;
        isSparse = SumRow.CountsAsSparse(width, settings.Dimension);
        workers = new(CreateWorker);
        BatchLength = BatchLengthFor(width);
    }

    public SummarySettings Settings { get; }

    /// <summary>The batch is spilled into the totals whenever the number of steps reaches a multiple of this.</summary>
    public int BatchLength { get; }

    public SummaryWorker<TInput> CreateWorker() => new(createReader(), Settings.CreateAccumulator(isSparse));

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

    public Workspace<Summary, TInput> Open(Summary summary) => new OrderedRun(this, Checked(summary));

    public SharedLearner<Summary, TInput> Share() => new(Summary.Empty, summary => new SharedRun(this, Checked(summary)), Settings.Size);

    private Summary Checked(Summary summary)
    {
        summary.Settings?.RequireSame(Settings, "The summary does not fit this learner");
        return summary;
    }

    /// <summary>Long enough that its pass over the matrix costs little, and short enough that a thread can hold its transitions.</summary>
    private int BatchLengthFor(int width)
    {
        if (isSparse)
        {
            return Math.Clamp(Settings.Dimension * Settings.Dimension / 4 / width, 2048, 1 << 17);
        }

        return width < 200 ? 2048 : 10 * ProductKernel.Depth;
    }

    /// <summary>Steps go to the accumulator. The state's totals are written only when a batch is spilled.</summary>
    private abstract class Run<TSource> : CopyOnWriteWorkspace<Summary, TSource>
    {
        private readonly SummaryEngine<TInput> engine;
        private readonly SummaryWorker<TInput> worker;
        private long steps;
        private long untilSpill;

        protected Run(SummaryEngine<TInput> engine, Summary start)
            : base(start)
        {
            this.engine = engine;
            steps = start.Steps;
            untilSpill = engine.BatchLength - (steps % engine.BatchLength);
            worker = engine.workers.Take();
            worker.Accumulator.Start(start.Batch);
        }

        protected SummaryWorker<TInput> Worker => worker;

        public sealed override void Commit()
        {
            Sum(steps++);
            if (--untilSpill == 0)
            {
                worker.Accumulator.SpillInto(Own().Totals!);
                untilSpill = engine.BatchLength;
            }
        }

        protected abstract void Sum(long index);

        protected override Summary Copy(Summary shared) =>
            new(engine.Settings, shared.Steps, shared.HasOwnVariances, shared.Totals?.Copy() ?? new(engine.Settings), shared.Batch);

        protected override void Flush()
        {
            if (steps != State.Steps)
            {
                var hasOwnVariances = State.HasOwnVariances || worker.Accumulator.SawOwnVariance;
                State = new(engine.Settings, steps, hasOwnVariances, State.Totals, worker.Accumulator.Freeze());
            }
        }

        protected override void Release()
        {
            worker.Accumulator.Start(OpenBatch.Empty);
            engine.workers.Return(worker);
        }
    }

    private sealed class OrderedRun(SummaryEngine<TInput> engine, Summary start) : Run<TInput>(engine, start)
    {
        public override void Prepare(in TInput input) => Worker.Prepare(input);

        protected override void Sum(long index) => Worker.Commit(index);
    }

    private sealed class SharedRun(SummaryEngine<TInput> engine, Summary start) : Run<Traced<TInput>>(engine, start)
    {
        private TraceSlot? slot;

        public override void Prepare(in Traced<TInput> input)
        {
            slot = input.Slot;
            Worker.Prepare(input.Transition);
        }

        protected override void Sum(long index) => slot!.After = Worker.Commit(slot.Before);
    }
}

/// <summary>One thread's scratch space: it reads inputs as rows and sums them, in the two phases of a workspace.</summary>
internal sealed class SummaryWorker<TInput>(RowReader<TInput> reader, Accumulator accumulator)
{
    public Accumulator Accumulator => accumulator;

    public void Prepare(in TInput input) => Accumulator.CheckReward(reader.Read([], input).Reward);

    public void Commit(long index) => accumulator.Add(reader.Row, index);

    public EpisodeTrace? Commit(EpisodeTrace? episode) => accumulator.AddInterleaved(reader.Row, episode);
}
