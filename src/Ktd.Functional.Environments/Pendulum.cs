namespace Ktd.Functional.Environments;

/// <summary>
/// The inverted pendulum (§7.5). A state is (angle, angular velocity), and the actions −1, 0 and 1 push the cart with 50 N
/// times that. Falling past the horizontal terminates with −1; every other reward is zero.
/// </summary>
public sealed class Pendulum : Simulator<double[], int>
{
    private const double Gravity = 9.8;
    private const double PoleMass = 2;
    private const double CartMass = 8;
    private const double Length = 0.5;
    private const double Force = 50;
    private const double Interval = 0.1;
    private const double InverseMass = 1 / (PoleMass + CartMass);

    /// <summary>Creates the pendulum.</summary>
    public Pendulum()
        : base([-1, 0, 1])
    {
        var kernels = Functional.Features.Rbf([new(-Math.PI / 4, Math.PI / 4), new(-1, 1)], perAxis: 3, width: 1);
        Features = kernels.WithConstant().PerAction(Actions);
    }

    /// <summary>The paper's 30 features: for each action, a constant and nine Gaussian kernels of deviation 1.</summary>
    public ActionFeatures<double[], int> Features { get; }

    /// <summary>The angle and the velocity are each uniform in ±0.1.</summary>
    public override (double[] State, RandomSource Next) Start(RandomSource random)
    {
        var (angle, rest) = random.NextDouble();
        var (velocity, next) = rest.NextDouble();
        return ([(0.2 * angle) - 0.1, (0.2 * velocity) - 0.1], next);
    }

    /// <summary>One explicit Euler step of 0.1 s along eq. 149. It draws nothing.</summary>
    public override (Outcome<double[]> Outcome, RandomSource Next) Step(double[] state, int action, RandomSource random)
    {
        var (angle, velocity) = Check.Pair(state);
        var (sin, cos) = Math.SinCos(angle);
        var push = Force * Check.Push(action);
        var torque = (Gravity * sin) - (InverseMass * cos * ((PoleMass * Length * velocity * velocity * sin) + push));
        var acceleration = torque / ((4 * Length / 3) - (InverseMass * PoleMass * Length * cos * cos));
        double[] reached = [angle + (Interval * velocity), velocity + (Interval * acceleration)];
        return (Math.Abs(reached[0]) <= Math.PI / 2 ? new(0, reached) : new(-1, reached, Ending.Terminated), random);
    }
}
