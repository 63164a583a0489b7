namespace Ktd.Functional;

/// <summary>A run of a linear learner on a large factor, which puts its steps off for as long as nobody looks at the state.</summary>
internal sealed class BatchingWorkspace<TInput>(LinearUpdate<TInput> linear, Spare<KalmanUpdate<TInput>> home, KalmanState start)
    : KalmanWorkspace<TInput>(linear, home, start)
{
    /// <summary>Whether a step has been taken since the state was last looked at. It is then ours, and the next step may wait.</summary>
    private bool isUnwatched;
    private bool mayWait;

    public override void Prepare(in TInput input)
    {
        var row = linear.Reader.Read([], input);
        mayWait = isUnwatched && linear.Batch.CanWait(row, State.Belief);
        if (!mayWait)
        {
            ApplyBatch();
            linear.Prepare(State.Belief, row);
        }
    }

    public override void Commit()
    {
        if (mayWait && isUnwatched)
        {
            linear.Batch.Add(linear.Reader.Row);
            if (linear.Batch.IsFull)
            {
                ApplyBatch();
            }

            return;
        }

        if (mayWait)
        {
            // The state was looked at between the two phases.
            linear.Prepare(State.Belief, linear.Reader.Row);
        }

        base.Commit();
        isUnwatched = true;
    }

    protected override void Flush()
    {
        ApplyBatch();
        isUnwatched = false;
    }

    private void ApplyBatch()
    {
        if (linear.Waiting is > 0 and var count)
        {
            State.LastInnovation = linear.Batch.Apply(State.Belief, linear.Filter);
            State.Steps += count;
        }
    }
}
