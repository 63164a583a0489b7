namespace Ktd.Functional;

/// <summary>
/// All that defines a learner, with nothing left open. A setting that its algorithm lacks has the value that changes nothing.
/// </summary>
internal sealed record FitPlan
{
    public required AlgorithmEntry Algorithm { get; init; }

    public required Basis Basis { get; init; }

    public required double Discount { get; init; }

    public required double PriorMean { get; init; }

    public required double PriorVariance { get; init; }

    public required double NoiseVariance { get; init; }

    public required double Lambda { get; init; }

    public required double Eta { get; init; }

    public required double ProcessNoise { get; init; }

    public required double LearningRate { get; init; }

    public required int MinCount { get; init; }

    public required UnscentedTransform Transform { get; init; }

    public required long Seed { get; init; }

    /// <summary>The unit of a network's output; 1 for linear features.</summary>
    public required double Unit { get; init; }

    /// <summary>Whether it is LSTD, summed and solved by its non-zeros.</summary>
    public bool IsSparse { get; init; }

    public Schema Schema => Basis.Schema;

    public bool Drifts => Eta > 0 || ProcessNoise > 0;

    /// <summary>What keeps it from being summed, if anything does.</summary>
    public SumObstacle? Obstacle =>
        Summability.Obstacle(Algorithm.Method.HasMovingTargets, Algorithm.Maximises, Drifts, isLinear: !Basis.Spec.IsNetwork);

    /// <summary>Whether what it learns is a sum over episodes, which can be made in any order and merged.</summary>
    public bool IsSummable => Obstacle is null;

    /// <summary>Whether new states can join its table.</summary>
    public bool CanGrow => Basis.Spec.IsTable && !Algorithm.Method.KeepsTransitions;

    /// <summary>A sample with this plan's noise, and with next actions if it needs them.</summary>
    public Sample AsLearned(Sample sample)
    {
        sample = sample.WithNoise(NoiseVariance);
        return Algorithm.NeedsNextAction ? sample.With(TransitionLog.WithNextActions(sample.Steps)) : sample;
    }
}
