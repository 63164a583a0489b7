namespace Ktd.Functional;

/// <summary>Why a learner's log cannot be reduced to sums, and so why its states cannot be merged.</summary>
internal enum SumObstacle
{
    /// <summary>It steps toward targets made from its own estimate, as the fixed-point filter and the gradient learners do.</summary>
    MovingTargets,

    /// <summary>It takes the maximum over the next actions.</summary>
    Maximum,

    /// <summary>Process noise weighs recent transitions more, so their order matters.</summary>
    ProcessNoise,

    /// <summary>Its model is not linear.</summary>
    Nonlinear,

    /// <summary>A user assembled its step.</summary>
    OwnStep,

    /// <summary>Its belief is kept diagonal.</summary>
    Diagonal,
}

/// <summary>The one rule for which learners can be summed.</summary>
internal static class Summability
{
    /// <summary>The first obstacle that a learner has. Null if it can be summed.</summary>
    public static SumObstacle? Obstacle(bool hasMovingTargets, bool maximises, bool drifts, bool isLinear) => true switch
    {
        _ when hasMovingTargets => SumObstacle.MovingTargets,
        _ when maximises => SumObstacle.Maximum,
        _ when drifts => SumObstacle.ProcessNoise,
        _ when !isLinear => SumObstacle.Nonlinear,
        _ => null,
    };
}
