namespace Ktd.Functional;

/// <summary>What sets one Kalman learner apart from another: the options, and λ if the noise is coloured.</summary>
internal sealed partial record KalmanSettings(KtdOptions Options, double? Lambda = null)
{
    /// <summary>Whether the learner takes a maximum over actions, which makes it nonlinear whatever its model.</summary>
    public bool Maximises { get; init; }

    /// <summary>Whether the observation is a bootstrapped target (§8.1), which depends on the order of the transitions.</summary>
    public bool IsFixedPoint { get; init; }

    /// <summary>Whether the step is a user's own, of which nothing is known.</summary>
    public bool IsAssembled { get; init; }

    /// <summary>Describes the target policy, for a learner of one.</summary>
    public Action<IDescription>? DescribeTarget { get; init; }

    /// <summary>λ of a fixed-point filter whose targets are λ-returns. Its noise stays white.</summary>
    public double? TargetLambda { get; init; }

    public bool IsColoured => Lambda is not null;

    public ObservationNoise Noise(in StepTerms terms) =>
        new(terms.Variance, IsColoured, carry: terms.Discount * Lambda.GetValueOrDefault(), continues: IsColoured && !terms.EndsEpisode);
}
