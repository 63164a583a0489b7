namespace Ktd.Functional.Environments;

/// <summary>
/// The simple maze (§7.4). A state is (x, y) in the unit square, and a move is 0.05 long. Leaving by the top terminates,
/// with 1 for x in [3/8, 5/8] and −1 elsewhere. The other three sides are walls.
/// </summary>
public sealed class Maze() : Simulator<double[], Direction>(Enum.GetValues<Direction>())
{
    private const double Stride = 0.05;

    private static readonly (double, Direction)[] MostlyUp =
        [(0.9, Direction.Up), (0.1 / 3, Direction.Right), (0.1 / 3, Direction.Down), (0.1 / 3, Direction.Left)];

    /// <summary>The paper's nine Gaussian kernels, of deviation 0.5.</summary>
    public Features<double[]> Features { get; } = Functional.Features.Rbf([new(0, 1), new(0, 1)], perAxis: 3, width: 0.5);

    /// <summary>The paper's behaviour: up nine times in ten, and otherwise any other way.</summary>
    public static (Direction Action, RandomSource Next) Behaviour(double[] state, RandomSource random) => Finite.Draw(MostlyUp, random);

    /// <summary>x is Gaussian around 1/2 with deviation 1/8, and y is uniform in [0, 0.05).</summary>
    public override (double[] State, RandomSource Next) Start(RandomSource random)
    {
        var (across, rest) = random.NextGaussian();
        var (up, next) = rest.NextDouble();
        return ([Math.Clamp(0.5 + (across / 8), 0, 1), up * Stride], next);
    }

    /// <inheritdoc/>
    public override (Outcome<double[]> Outcome, RandomSource Next) Step(double[] state, Direction action, RandomSource random)
    {
        var (x, y) = Check.Pair(state);
        var (right, up) = action.Offset();
        (x, y) = (Math.Clamp(x + (Stride * right), 0, 1), Math.Clamp(y + (Stride * up), 0, 1));
        return (y < 1 ? new(0, [x, y]) : new(x is >= 3.0 / 8 and <= 5.0 / 8 ? 1 : -1, [x, y], Ending.Terminated), random);
    }
}
