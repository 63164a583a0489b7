using System.Text.Json;

namespace Ktd.Functional;

/// <summary>The learner behind a <see cref="FittedModel"/>. The numbers are part of the snapshot format.</summary>
public enum Algorithm
{
    /// <summary>Values the logged behaviour, with a learner and settings that are picked on held-out data.</summary>
    Auto = 0,

    /// <summary>KTD-V.</summary>
    KtdV = 1,

    /// <summary>XKTD-V.</summary>
    XktdV = 2,

    /// <summary>KTD-SARSA.</summary>
    KtdSarsa = 3,

    /// <summary>XKTD-SARSA.</summary>
    XktdSarsa = 4,

    /// <summary>KTD-Q.</summary>
    KtdQ = 5,

    /// <summary>LSTD(λ).</summary>
    Lstd = 6,

    /// <summary>Least-squares policy iteration.</summary>
    Lspi = 7,

    /// <summary>TD(λ).</summary>
    Td = 8,

    /// <summary>SARSA(λ).</summary>
    Sarsa = 9,

    /// <summary>Q-learning.</summary>
    QLearning = 10,

    /// <summary>Residual gradient.</summary>
    ResidualGradient = 11,

    /// <summary>Parametric GPTD.</summary>
    Gptd = 12,

    /// <summary>Parametric Monte Carlo GPTD.</summary>
    McGptd = 13,

    /// <summary>The fixed-point Kalman filter for state values.</summary>
    FixedPointV = 14,

    /// <summary>The fixed-point Kalman filter for the best policy's action values.</summary>
    FixedPointQ = 15,

    /// <summary>LSTD(λ) for the action values of the logged behaviour.</summary>
    LstdSarsa = 16,
}

/// <summary>The names and needs of each <see cref="Algorithm"/>.</summary>
public static class Algorithms
{
    /// <summary>The algorithm with this <see cref="Name"/>, in any letter case.</summary>
    /// <exception cref="KtdException">There is none.</exception>
    public static Algorithm Parse(string name) =>
        Enum.GetValues<Algorithm>().Where(algorithm => algorithm.Name().Equals(name, StringComparison.OrdinalIgnoreCase)).ToList() is [var found]
            ? found
            : throw Fail.Setting($"There is no algorithm '{name}'. The algorithms are {string.Join(", ", Enum.GetValues<Algorithm>().Select(Name))}.");

    /// <summary>Its name on the command line, such as <c>xktd-v</c>.</summary>
    public static string Name(this Algorithm algorithm) => JsonNamingPolicy.KebabCaseLower.ConvertName(algorithm.ToString());

    /// <summary>Whether it values actions. The others ignore a log's actions.</summary>
    public static bool UsesActions(this Algorithm algorithm) => algorithm.NeedsNextAction() || algorithm.Maximises();

    internal static bool NeedsNextAction(this Algorithm algorithm) =>
        algorithm is Algorithm.KtdSarsa or Algorithm.XktdSarsa or Algorithm.Sarsa or Algorithm.LstdSarsa;

    /// <summary>Whether it values the best policy, and not the logged one.</summary>
    internal static bool Maximises(this Algorithm algorithm) =>
        algorithm is Algorithm.KtdQ or Algorithm.Lspi or Algorithm.QLearning or Algorithm.FixedPointQ;

    internal static bool FollowsGradient(this Algorithm algorithm) =>
        algorithm is Algorithm.Td or Algorithm.Sarsa or Algorithm.QLearning or Algorithm.ResidualGradient;

    internal static bool IsLeastSquares(this Algorithm algorithm) => algorithm is Algorithm.Lstd or Algorithm.LstdSarsa or Algorithm.Lspi;

    internal static bool IsFixedPoint(this Algorithm algorithm) => algorithm is Algorithm.FixedPointV or Algorithm.FixedPointQ;

    /// <summary>Whether it takes process noise.</summary>
    internal static bool Tracks(this Algorithm algorithm) =>
        !algorithm.FollowsGradient() && !algorithm.IsLeastSquares() && algorithm is not (Algorithm.Gptd or Algorithm.McGptd);

    internal static bool NeedsLinearFeatures(this Algorithm algorithm) =>
        algorithm.IsLeastSquares() || algorithm.IsFixedPoint() || algorithm is Algorithm.Gptd or Algorithm.McGptd;

    /// <summary>Null if it has no λ to set.</summary>
    internal static double? DefaultLambda(this Algorithm algorithm) => algorithm switch
    {
        Algorithm.XktdV or Algorithm.XktdSarsa => 1,
        Algorithm.Lstd or Algorithm.LstdSarsa or Algorithm.Td or Algorithm.Sarsa => 0,
        _ => null,
    };
}
