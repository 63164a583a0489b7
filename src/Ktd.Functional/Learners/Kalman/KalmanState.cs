namespace Ktd.Functional;

/// <summary>All that a Kalman learner has learned. Immutable, compared by value, and safe to share between threads.</summary>
public sealed record KalmanState : ISavable, IRemembersEpisode<KalmanState>
{
    /// <summary>A state that holds a belief, so that a learner can go on from it.</summary>
    public KalmanState(Belief belief, long steps = 0)
    {
        Belief = belief;
        Steps = steps >= 0 ? steps : throw Fail.Setting($"The number of steps cannot be negative, but is {steps}.");
    }

    // A workspace sets these only in a state that it made and has not yet handed out.

    /// <summary>The mean and covariance of the parameters.</summary>
    public Belief Belief { get; internal set; }

    /// <summary>How many transitions it has taken.</summary>
    public long Steps { get; internal set; }

    /// <summary>How surprising the latest transition was; null before the first.</summary>
    public Innovation? LastInnovation { get; internal set; }

    KalmanState IRemembersEpisode<KalmanState>.WithoutEpisode() => EndEpisode();

    internal KalmanState EndEpisode() => Belief.Form.Residual.IsCarried ? this with { Belief = Belief.WithoutEpisode() } : this;
}
