namespace Ktd.Functional;

/// <summary>A run of a Kalman learner. The first step after a freeze writes a new belief, and later steps overwrite that one.</summary>
internal class KalmanWorkspace<TInput>(KalmanUpdate<TInput> update, Spare<KalmanUpdate<TInput>> home, KalmanState start)
    : CopyOnWriteWorkspace<KalmanState, TInput>(start)
{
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
        home.Return(update);
    }
}
