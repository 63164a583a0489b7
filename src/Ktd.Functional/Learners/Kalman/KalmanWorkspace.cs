namespace Ktd.Functional;

/// <summary>A run of a Kalman learner. The first step after a freeze writes a new belief, and later steps overwrite that one.</summary>
internal sealed class KalmanWorkspace<TInput>(Spare<KalmanUpdate<TInput>> updates, KalmanState start)
    : CopyOnWriteWorkspace<KalmanState, TInput>(start)
{
    private readonly KalmanUpdate<TInput> update = updates.Take();

    public override void Prepare(in TInput input) => update.Prepare(State.Belief, input);

    public override void Commit()
    {
        var (posterior, innovation) = update.Commit(State.Belief, IsOwned ? State.Belief : null);
        var state = Own();
        state.Belief = posterior;
        state.LastInnovation = innovation;
        state.Steps++;
    }

    // The belief is not copied, since a correction writes all of it.
    protected override KalmanState Copy(KalmanState shared) => shared with { };

    protected override void Release()
    {
        update.Release();
        updates.Return(update);
    }
}
