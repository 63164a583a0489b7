using System.Collections.Immutable;

namespace Ktd.Functional.Environments;

/// <summary>
/// Mountain car: an engine too weak to climb the hill must swing up to it. A state is (position, velocity), the actions are
/// the throttles −1, 0 and 1, and every step earns −1 until position 0.5 terminates.
/// </summary>
public sealed class MountainCar() : Simulator<double[], int>([-1, 0, 1])
{
    private const double Wall = -1.2;
    private const double Goal = 0.5;
    private const double TopSpeed = 0.07;

    /// <summary>The span of the position and of the velocity, for building features.</summary>
    public ImmutableArray<Bounds> Box { get; } = [new(Wall, Goal), new(-TopSpeed, TopSpeed)];

    /// <summary>At rest, at a position uniform in [−0.6, −0.4).</summary>
    public override (double[] State, RandomSource Next) Start(RandomSource random)
    {
        var (draw, next) = random.NextDouble();
        return ([(0.2 * draw) - 0.6, 0], next);
    }

    /// <inheritdoc/>
    public override (Outcome<double[]> Outcome, RandomSource Next) Step(double[] state, int action, RandomSource random)
    {
        var (position, velocity) = Check.Pair(state);
        velocity = Math.Clamp(velocity + (0.001 * Check.Push(action)) - (0.0025 * Math.Cos(3 * position)), -TopSpeed, TopSpeed);
        position = Math.Clamp(position + velocity, Wall, Goal);
        return (new(-1, [position, position <= Wall ? 0 : velocity], position >= Goal ? Ending.Terminated : Ending.Continuing), random);
    }
}
