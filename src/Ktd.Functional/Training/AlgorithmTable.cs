using static Ktd.Functional.Target;

namespace Ktd.Functional;

/// <summary>The named algorithms. To add a learner, give it a number in <see cref="Algorithm"/> and a line here.</summary>
internal static class AlgorithmTable
{
    private static readonly AlgorithmEntry[] Entries =
    [
        new(Algorithm.KtdV, States, Method.Kalman, x => x.Run(Learner.KtdV(x.States, x.Kalman))),
        new(Algorithm.XktdV, States, Method.Kalman, x => x.Run(Learner.XktdV(x.States, x.Kalman, x.Lambda)), Lambda: 1),
        new(Algorithm.KtdSarsa, LoggedActions, Method.Kalman, x => x.Run(Learner.KtdSarsa(x.Actions, x.Kalman))),
        new(Algorithm.XktdSarsa, LoggedActions, Method.Kalman, x => x.Run(Learner.XktdSarsa(x.Actions, x.Kalman, x.Lambda)), Lambda: 1),
        new(Algorithm.KtdQ, BestActions, Method.Kalman, x => x.Run(Learner.KtdQ(x.Actions, x.Kalman))),
        new(Algorithm.Gptd, States, Method.GaussianProcess, x => x.Run(Learner.KtdV(x.States, x.Kalman))),
        new(Algorithm.McGptd, States, Method.GaussianProcess, x => x.Run(Learner.XktdV(x.States, x.Kalman))) { FixedLambda = 1 },
        new(Algorithm.FixedPointV, States, Method.FixedPoint, x => x.Run(Learner.FixedPointV(x.Features, x.Kalman))),
        new(Algorithm.FixedPointQ, BestActions, Method.FixedPoint, x => x.Run(Learner.FixedPointQ(x.ActionFeatures, x.Kalman))),
        new(Algorithm.Lstd, States, Method.Lstd, x => x.Run(Learner.Lstd(x.Features, x.Lstd, x.Lambda)), Lambda: 0),
        new(Algorithm.LstdSarsa, LoggedActions, Method.Lstd, x => x.Run(Learner.LstdSarsa(x.ActionFeatures, x.Lstd, x.Lambda)), Lambda: 0),
        new(Algorithm.Lspi, BestActions, Method.Lspi, x => x.Run(Learner.Lspi(x.ActionFeatures, x.Lstd))),
        new(Algorithm.Td, States, Method.Gradient, x => x.Run(Learner.Td(x.States, x.Gradient, x.Lambda)), Lambda: 0),
        new(Algorithm.Sarsa, LoggedActions, Method.Gradient, x => x.Run(Learner.Sarsa(x.Actions, x.Gradient, x.Lambda)), Lambda: 0),
        new(Algorithm.QLearning, BestActions, Method.Gradient, x => x.Run(Learner.QLearning(x.Actions, x.Gradient))),
        new(Algorithm.ResidualGradient, States, Method.Gradient, x => x.Run(Learner.ResidualGradient(x.States, x.Gradient))),
    ];

    /// <summary>Null for <see cref="Algorithm.Auto"/>, which is no learner.</summary>
    public static AlgorithmEntry? Find(Algorithm algorithm) => Array.Find(Entries, entry => entry.Algorithm == algorithm);

    public static AlgorithmEntry Of(Algorithm algorithm) => Entries.Single(entry => entry.Algorithm == algorithm);
}
