namespace Ktd.Functional.Environments;

/// <summary>
/// The chain of Tsitsiklis and Van Roy (§7.2), on which TD diverges. Each of the states 1, 2 and 3 stays or moves down one,
/// and 1 wraps round to 3. Every reward is zero, and no episode ends.
/// </summary>
public sealed class TsitsiklisChain : Simulator<int>
{
    private const double Growth = 0.05;

    /// <summary>V = exp((M + εI)·θ)·V₀ (eq. 148), from θ = 0. The true values, all zero, lie at θ = −∞.</summary>
    public Model<int> Model { get; } = Functional.Model.FromFunction<int>([0], (parameters, state) => Spiral(parameters[0], state));

    /// <inheritdoc/>
    public override (int State, RandomSource Next) Start(RandomSource random)
    {
        var (index, next) = random.NextInt(3);
        return (index + 1, next);
    }

    /// <inheritdoc/>
    public override (Outcome<int> Outcome, RandomSource Next) Step(int state, RandomSource random)
    {
        var below = Known(state) == 1 ? 3 : state - 1;
        var (moves, next) = random.NextInt(2);
        return (new(0, moves == 1 ? below : state), next);
    }

    // In closed form, since a matrix exponential lets rounding excite M's eigenvalue 3, which V₀ does not.
    private static double Spiral(double theta, int state)
    {
        ReadOnlySpan<double> start = [10, -7, -3], turned = [2, 6.5, -8.5];
        var (row, frequency) = (Known(state) - 1, Math.Sqrt(3) / 2);
        var (sin, cos) = Math.SinCos(frequency * theta);
        return Math.Exp(Growth * theta) * ((cos * start[row]) + (sin * turned[row] / frequency));
    }

    private static int Known(int state) =>
        state is >= 1 and <= 3 ? state : throw Check.Input($"The state must be 1, 2 or 3, but is {state}.");
}
