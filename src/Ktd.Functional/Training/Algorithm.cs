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
    public static Algorithm Parse(string name)
    {
        var all = Enum.GetValues<Algorithm>();
        var index = Array.FindIndex(all, algorithm => algorithm.Name().Equals(name, StringComparison.OrdinalIgnoreCase));
        return index >= 0
            ? all[index]
            : throw Fail.Setting($"There is no algorithm '{name}'. The algorithms are {string.Join(", ", all.Select(Name))}.");
    }

    /// <summary>Its name on the command line, such as <c>xktd-v</c>.</summary>
    public static string Name(this Algorithm algorithm) => JsonNamingPolicy.KebabCaseLower.ConvertName(algorithm.ToString());

    /// <summary>Whether it values actions. The others ignore a log's actions.</summary>
    public static bool UsesActions(this Algorithm algorithm) => AlgorithmTable.Find(algorithm)?.UsesActions ?? false;
}
