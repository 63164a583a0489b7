using System.Numerics;
using System.Runtime.CompilerServices;
using Ktd.Functional.Environments;

namespace Ktd.Functional.Cli;

/// <summary>
/// Scores a greedy policy on the pendulum by how long it balances. A full run takes a billion such steps, so for the paper's
/// features the test episodes run side by side in vector lanes. Tests hold that path to the plain one.
/// </summary>
internal static class Balancing
{
    public const int MaxSteps = 3_000;

    private const int PerAction = 10;

    private static readonly Pendulum Pendulum = new();

    /// <summary>The mean length of episodes under any policy, one step at a time.</summary>
    public static double MeanSteps(Func<double[], int> policy, RandomSource random, int episodes, int maxSteps = MaxSteps) =>
        (double)Pendulum.Transitions((state, source) => (policy(state), source), random, episodes, maxSteps).Count() / episodes;

    /// <summary>The same, from the same starts, for the greedy policy of θ over <see cref="Pendulum.Features"/>.</summary>
    public static double MeanSteps(ReadOnlySpan<double> parameters, RandomSource random, int episodes, int maxSteps = MaxSteps)
    {
        var weights = Weights(parameters);
        var (angles, velocities) = (new double[episodes + Vector<double>.Count], new double[episodes + Vector<double>.Count]);
        for (var episode = 0; episode < episodes; episode++)
        {
            var start = Pendulum.Start(random.Fork(episode)).State;
            (angles[episode], velocities[episode]) = (start[0], start[1]);
        }

        var (upright, total) = (episodes, 0L);
        for (var step = 0; step < maxSteps && upright > 0; step++)
        {
            total += upright;
            if (Advance(weights, angles, velocities, upright))
            {
                upright = DropFallen(angles, velocities, upright);
            }
        }

        return (double)total / episodes;
    }

    /// <summary>A kernel at c is exp(−‖x‖²/2)·exp(x·c)·exp(−‖c‖²/2). The last factor goes into its weight.</summary>
    private static Vector<double>[] Weights(ReadOnlySpan<double> parameters)
    {
        var atOrigin = Pendulum.Features.Pairs.Of(([0, 0], Pendulum.Actions[0]));
        return [.. parameters.ToArray().Select((weight, k) => new Vector<double>(weight * atOrigin[k % PerAction]))];
    }

    /// <summary>Takes one step in every upright episode, and says whether any fell.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool Advance(ReadOnlySpan<Vector<double>> weights, double[] angles, double[] velocities, int upright)
    {
        var widest = Vector<double>.Zero;
        for (var first = 0; first < upright; first += Vector<double>.Count)
        {
            // Spare lanes are held at the origin, where they cannot fall.
            var inUse = Vector.LessThan(Vector<double>.Indices, new Vector<double>(upright - first)).As<long, double>();
            var (angle, velocity) = (new Vector<double>(angles, first) & inUse, new Vector<double>(velocities, first) & inUse);
            var push = BestPush(weights, angle, velocity);

            // Eq. 149, with the constants of Pendulum.
            var (sin, cos) = Vector.SinCos(angle);
            var torque = (9.8 * sin) - (0.1 * cos * ((velocity * velocity * sin) + (50 * push)));
            var acceleration = torque / (new Vector<double>(2.0 / 3) - (0.1 * cos * cos));
            angle += 0.1 * velocity;
            angle.CopyTo(angles, first);
            (velocity + (0.1 * acceleration)).CopyTo(velocities, first);
            widest = Vector.Max(widest, Vector.Abs(angle));
        }

        return Vector.GreaterThanAny(widest, new Vector<double>(Math.PI / 2));
    }

    /// <summary>Of equal actions the first, as <c>BestAction</c> has it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> BestPush(ReadOnlySpan<Vector<double>> weights, Vector<double> angle, Vector<double> velocity)
    {
        var envelope = Vector.Exp(-0.5 * ((angle * angle) + (velocity * velocity)));
        var (right, fast) = (Vector.Exp(Math.PI / 4 * angle), Vector.Exp(velocity));
        var (left, slow) = (Vector<double>.One / right, Vector<double>.One / fast);
        var (best, push) = (new Vector<double>(double.NegativeInfinity), Vector<double>.Zero);
        for (var action = 0; action < 3; action++)
        {
            var w = weights.Slice(action * PerAction, PerAction);
            var leftColumn = (w[1] * slow) + w[2] + (w[3] * fast);
            var middleColumn = (w[4] * slow) + w[5] + (w[6] * fast);
            var rightColumn = (w[7] * slow) + w[8] + (w[9] * fast);
            var value = w[0] + (envelope * ((left * leftColumn) + middleColumn + (right * rightColumn)));
            var better = Vector.GreaterThan(value, best);
            best = Vector.ConditionalSelect(better, value, best);
            push = Vector.ConditionalSelect(better, new Vector<double>(action - 1), push);
        }

        return push;
    }

    private static int DropFallen(double[] angles, double[] velocities, int upright)
    {
        var kept = 0;
        for (var episode = 0; episode < upright; episode++)
        {
            (angles[kept], velocities[kept]) = (angles[episode], velocities[episode]);
            kept += Math.Abs(angles[kept]) <= Math.PI / 2 ? 1 : 0;
        }

        return kept;
    }
}
