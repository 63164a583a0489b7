namespace Ktd.Functional;

/// <summary>One learner's algorithm: the steps of <see cref="Kalman"/>, in the two phases of a workspace. It is scratch space.</summary>
internal abstract class KalmanUpdate<TInput>(int dimension)
{
    public FilterScratch Scratch { get; } = new(dimension, isLasting: true);

    /// <summary>A run that uses this update, and returns it to <paramref name="home"/> at its end.</summary>
    public virtual KalmanWorkspace<TInput> Open(Spare<KalmanUpdate<TInput>> home, KalmanState start) => new(this, home, start);

    /// <summary>Does all that can fail, and writes only to scratch space.</summary>
    public abstract void Prepare(Belief belief, in TInput transition);

    /// <summary>The posterior after the prepared transition. It may take over the arrays of <paramref name="spent"/>.</summary>
    public abstract Correction Commit(Belief belief, Belief? spent);

    /// <summary>Ends a fold, so that idle scratch space keeps no belief alive.</summary>
    public virtual void Release() => Scratch.Release();
}
