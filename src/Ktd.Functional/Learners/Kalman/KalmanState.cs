namespace Ktd.Functional;

/// <summary>All that a Kalman learner has learned. Immutable, compared by value, and safe to share between threads.</summary>
public sealed record KalmanState : ISavable
{
    /// <summary>A state that holds a belief, so that a learner can go on from it.</summary>
    public KalmanState(Belief belief, long steps = 0) =>
        (Belief, Steps) = (belief, steps >= 0 ? steps : throw Fail.Setting($"The number of steps cannot be negative, but is {steps}."));

    /// <summary>The mean and covariance of the parameters.</summary>
    public Belief Belief { get; }

    // A workspace sets these only in a state that it made and has not yet handed out.

    /// <summary>How many transitions it has taken.</summary>
    public long Steps { get; internal set; }

    /// <summary>How surprising the latest transition was; null before the first.</summary>
    public Innovation? LastInnovation { get; internal set; }

    internal KalmanState EndEpisode() => Belief.Residual.IsCarried ? new(Belief.Forgetful(), Steps) { LastInnovation = LastInnovation } : this;
}
