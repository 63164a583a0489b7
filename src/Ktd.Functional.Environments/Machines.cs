namespace Ktd.Functional.Environments;

/// <summary>A machine at the start of a cycle. A learner should see only its sensors.</summary>
/// <param name="Wear">Hidden: from 0 when new to 100, at which it fails.</param>
/// <param name="Pace">Hidden: the chance that a cycle adds a point of wear.</param>
/// <param name="Temperature">A sensor that rises in step with the wear.</param>
/// <param name="Vibration">A sensor that rises mostly near the end.</param>
/// <param name="Pressure">A sensor that falls a little.</param>
public readonly record struct Machine(int Wear, double Pace, double Temperature, double Vibration, double Pressure);

/// <summary>
/// Machines that wear out, each at its own pace, with noisy sensors and exactly known values. Every cycle earns 1, so at γ = 1 a value
/// is the remaining life. One reading says little about the wear, so a learner gains from remembering earlier ones.
/// </summary>
public sealed class Machines : Simulator<Machine>
{
    private const int WearAtFailure = 100;
    private const double SlowestPace = 0.5;
    private const double FastestPace = 0.8;

    /// <summary>The exact discounted number of cycles that a machine has left, this one included, given its hidden wear and pace.</summary>
    public static double Value(Machine machine, double discount)
    {
        Check.Fraction(discount, "discount γ");
        RequireWorking(machine);

        // V(w) = 1 + γ·(pace·V(w + 1) + (1 − pace)·V(w)), from V = 0 at failure.
        var value = 0.0;
        for (var wear = WearAtFailure - 1; wear >= machine.Wear; wear--)
        {
            value = (1 + (discount * machine.Pace * value)) / (1 - (discount * (1 - machine.Pace)));
        }

        return value;
    }

    /// <summary>Every machine starts new.</summary>
    public override (Machine State, RandomSource Next) Start(RandomSource random)
    {
        var (draw, next) = random.NextDouble();
        return Measure(wear: 0, pace: double.Lerp(SlowestPace, FastestPace, draw), next);
    }

    /// <inheritdoc/>
    public override (Outcome<Machine> Outcome, RandomSource Next) Step(Machine state, RandomSource random)
    {
        RequireWorking(state);
        (var draw, random) = random.NextDouble();
        var wear = draw < state.Pace ? state.Wear + 1 : state.Wear;
        (var next, random) = Measure(wear, state.Pace, random);
        return (new(Reward: 1, next, wear == WearAtFailure ? Ending.Terminated : Ending.Continuing), random);
    }

    private static void RequireWorking(Machine machine)
    {
        if (machine is not { Wear: >= 0 and < WearAtFailure, Pace: > 0 and <= 1 })
        {
            throw Check.Input($"A working machine has a wear from 0 to 99 and a pace in (0, 1], but this one is {machine}.");
        }
    }

    private static (Machine, RandomSource) Measure(int wear, double pace, RandomSource random)
    {
        var worn = (double)wear / WearAtFailure;
        (var temperature, random) = Reading(70 + (20 * worn), deviation: 8, random);
        (var vibration, random) = Reading(5 + (3 * worn * worn), deviation: 1, random);
        (var pressure, random) = Reading(30 - (4 * worn), deviation: 3, random);
        return (new(wear, pace, temperature, vibration, pressure), random);
    }

    private static (double, RandomSource) Reading(double mean, double deviation, RandomSource random)
    {
        var (noise, next) = random.NextGaussian();
        return (Math.Round(mean + (deviation * noise), 2), next);
    }
}
