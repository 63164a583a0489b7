using System.Collections.Immutable;
using MathNet.Numerics.LinearAlgebra;

namespace Ktd.Functional.Environments;

/// <summary>A process whose outcomes can be listed. The one list is both sampled and solved.</summary>
internal static class Finite
{
    public static (T Item, RandomSource Next) Draw<T>(IReadOnlyList<(double Chance, T Item)> choices, RandomSource random)
    {
        var (draw, next) = random.NextDouble();
        var index = 0;
        while (index < choices.Count - 1 && (draw -= choices[index].Chance) >= 0)
        {
            index++;
        }

        return (choices[index].Item, next);
    }

    /// <summary>Solves (I − γP)·V = r.</summary>
    public static ImmutableDictionary<TState, double> Values<TState>(
        IReadOnlyList<TState> states, Func<TState, IEnumerable<(double Chance, Outcome<TState> Outcome)>> outcomes, double discount)
        where TState : notnull
    {
        var rows = states.Index().ToDictionary(entry => entry.Item, entry => entry.Index);
        var system = Matrix<double>.Build.DenseIdentity(states.Count);
        var rewards = Vector<double>.Build.Dense(states.Count);
        foreach (var (state, row) in rows)
        {
            foreach (var (chance, outcome) in outcomes(state))
            {
                rewards[row] += chance * outcome.Reward;
                if (outcome.Ending != Ending.Terminated)
                {
                    system[row, rows[outcome.NextState]] -= discount * chance;
                }
            }
        }

        var values = system.Solve(rewards);
        return rows.ToImmutableDictionary(entry => entry.Key, entry => values[entry.Value]);
    }
}
