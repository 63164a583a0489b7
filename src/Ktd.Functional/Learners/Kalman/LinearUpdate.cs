namespace Ktd.Functional;

/// <summary>The linear filter on the rows of a reader, which must not depend on θ.</summary>
internal sealed class LinearUpdate<TInput>(int dimension, RowReader<TInput> reader, KalmanSettings settings)
    : KalmanUpdate<TInput>(dimension)
{
    private readonly bool suitsBatches = RowBatch.Suits(dimension, settings.Options.ProcessNoise);
    private readonly int dimension = dimension;
    private RowBatch? batch;
    private double error;

    public RowReader<TInput> Reader => reader;

    public LinearFilter Filter => new(settings, Scratch);

    /// <summary>Made on first need, since single steps never use it.</summary>
    public RowBatch Batch => batch ??= new(dimension, settings);

    /// <summary>How many rows are in the batch.</summary>
    public int Waiting => batch?.Count ?? 0;

    public override KalmanWorkspace<TInput> Open(Spare<KalmanUpdate<TInput>> home, KalmanState start) =>
        suitsBatches && start.Belief.Form is FactoredCovariance ? new BatchingWorkspace<TInput>(this, home, start) : base.Open(home, start);

    public override void Prepare(Belief belief, in TInput transition) => Prepare(belief, reader.Read([], transition));

    /// <summary>Prepares the row that was read last.</summary>
    public void Prepare(Belief belief, BellmanRow row) => error = Filter.Error(belief, row);

    public override Correction Commit(Belief belief, Belief? spent) => Filter.Step(belief, reader.Row, error, spent);
}
