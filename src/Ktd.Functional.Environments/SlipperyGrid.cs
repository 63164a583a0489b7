using System.Collections.Immutable;

namespace Ktd.Functional.Environments;

/// <summary>
/// A stochastic control problem with an exact solution. A state is a cell, numbered row by row from the top left. A move may
/// slip to either side, and one into a wall or the edge stays put. The goal terminates with 1, and a pit with −1.
/// </summary>
public sealed class SlipperyGrid : Simulator<int, Direction>
{
    private const int MaxCells = 2_500;

    private readonly string cells;
    private readonly int width;
    private readonly double slip;

    /// <summary>Creates a grid.</summary>
    /// <param name="map">Rows of <c>.</c> (open), <c>#</c> (wall), <c>G</c> (goal) and <c>X</c> (pit). 5 by 5 by default.</param>
    /// <param name="slip">The chance of moving at a right angle to the chosen direction, half of it to each side.</param>
    public SlipperyGrid(IReadOnlyList<string>? map = null, double slip = 0.2)
        : base(Enum.GetValues<Direction>())
    {
        map ??= ["....G", ".#.X.", ".....", ".X.#.", "....."];
        (cells, this.slip) = (string.Concat(map), Check.Fraction(slip, "chance of slipping"));
        var isRagged = map.Any(row => row?.Length != map[0]?.Length);
        if (isRagged || cells.Length > MaxCells || !cells.Contains('.') || cells.AsSpan().ContainsAnyExcept(".#GX"))
        {
            throw Check.Setting(
                $"The map must be rows of equal length made of '.', '#', 'G' and 'X', with at least one '.' and at most {MaxCells} cells.");
        }

        width = map[0].Length;
        States = [.. Enumerable.Range(0, cells.Length).Where(cell => cells[cell] == '.')];
        Features = Functional.Features.Tabular(States).PerAction(Actions);
    }

    /// <summary>The open cells. An episode starts in any of them alike.</summary>
    public ImmutableArray<int> States { get; }

    /// <summary>One parameter for each action in each open cell.</summary>
    public ActionFeatures<int, Direction> Features { get; }

    /// <inheritdoc/>
    public override (int State, RandomSource Next) Start(RandomSource random)
    {
        var (index, next) = random.NextInt(States.Length);
        return (States[index], next);
    }

    /// <inheritdoc/>
    public override (Outcome<int> Outcome, RandomSource Next) Step(int state, Direction action, RandomSource random) =>
        state >= 0 && state < cells.Length && cells[state] == '.'
            ? Finite.Draw(Outcomes(state, action), random)
            : throw Check.Input($"The state {state} is not an open cell of the grid.");

    /// <summary>The exact value of each open cell under a policy, for γ below 1. Their mean is the value of the start.</summary>
    public ImmutableDictionary<int, double> Values(Func<int, Direction> policy, double discount) =>
        Solve(state => Outcomes(state, policy(state)), discount);

    /// <summary>The exact values under a random policy, given as the chance of each action in each cell.</summary>
    public ImmutableDictionary<int, double> Values(Func<int, Direction, double> chance, double discount) =>
        Solve(
            state => Actions.All(action => chance(state, action) >= 0) && Math.Abs(Actions.Sum(action => chance(state, action)) - 1) <= 1e-9
                ? Actions.SelectMany(action => Outcomes(state, action).Select(next => (chance(state, action) * next.Chance, next.Outcome)))
                : throw Check.Input($"The chances of the actions in cell {state} must not be negative, and must add up to 1."),
            discount);

    /// <summary>The exact value of each open cell under the best policy, by policy iteration.</summary>
    public ImmutableDictionary<int, double> OptimalValues(double discount)
    {
        var policy = States.ToDictionary(state => state, _ => Direction.Up);
        while (true)
        {
            var values = Values(state => policy[state], discount);
            double Worth(int state, Direction action) => Outcomes(state, action)
                .Sum(next => next.Chance * (next.Outcome.Reward + (discount * values.GetValueOrDefault(next.Outcome.NextState))));

            // The margin keeps rounding from switching between equal actions for ever.
            var better = States.Select(state => (State: state, Action: Actions.MaxBy(action => Worth(state, action))))
                .Where(best => Worth(best.State, best.Action) > values[best.State] + 1e-12)
                .ToList();
            if (better.Count == 0)
            {
                return values;
            }

            better.ForEach(best => policy[best.State] = best.Action);
        }
    }

    private ImmutableDictionary<int, double> Solve(Func<int, IEnumerable<(double, Outcome<int>)>> outcomes, double discount) =>
        discount is >= 0 and < 1
            ? Finite.Values(States, outcomes, discount)
            : throw Check.Setting($"The discount γ must lie in [0, 1), since a policy may never leave the grid, but is {discount}.");

    private (double Chance, Outcome<int> Outcome)[] Outcomes(int state, Direction action)
    {
        var (right, up) = action.Offset();
        return [(1 - slip, Move(state, right, up)), (slip / 2, Move(state, up, -right)), (slip / 2, Move(state, -up, right))];
    }

    private Outcome<int> Move(int state, int right, int up)
    {
        var (column, target) = ((state % width) + right, state + right - (up * width));
        var inside = column >= 0 && column < width && target >= 0 && target < cells.Length;
        return (inside ? cells[target] : '#') switch
        {
            'G' => new(1, target, Ending.Terminated),
            'X' => new(-1, target, Ending.Terminated),
            '#' => new(0, state),
            _ => new(0, target),
        };
    }
}
