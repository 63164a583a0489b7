using MathNet.Numerics.LinearAlgebra;

namespace Ktd.Functional.Tests.Learners;

/// <summary>The algorithms on MathNet matrices, sharing no code with the library. A state is its own feature vector.</summary>
internal static class Textbook
{
    /// <summary>TD(λ) with the trace summed afresh at each step (eq. 17).</summary>
    public static Vector<double> Td(
        Transition<double[]>[] log, Vector<double> theta, double lambda, Func<int, double> rate,
        Func<Vector<double>, double[], double> value, Func<Vector<double>, double[], Vector<double>> gradient)
    {
        var episode = new List<Vector<double>>();
        foreach (var (index, step) in log.Index())
        {
            var next = step.Ending == Ending.Terminated ? 0 : Logs.Discount * value(theta, step.NextState);
            var error = step.Reward + next - value(theta, step.State);
            episode.Insert(0, gradient(theta, step.State));
            var trace = episode.Select((past, age) => Math.Pow(Logs.Discount * lambda, age) * past).Aggregate((a, b) => a + b);
            theta += rate(index + 1) * error * trace;
            episode = step.EndsEpisode ? [] : episode;
        }

        return theta;
    }

    public static Vector<double> LinearTd(Transition<double[]>[] log, double lambda, Func<int, double> rate) =>
        Td(log, Zero(log), lambda, rate, (theta, state) => Logs.Phi(state) * theta, (_, state) => Logs.Phi(state));

    /// <summary>LSTD(λ) in its forward view and by one solve: each state's features against its λ-weighted future.</summary>
    public static Vector<double> Lstd(Transition<double[]>[] log, double lambda, double prior, double noise)
    {
        var (a, b) = (Matrix<double>.Build.DenseIdentity(log[0].State.Length) / prior, Zero(log));
        for (var from = 0; from < log.Length; from++)
        {
            for (var to = from; to < log.Length && (to == from || !log[to - 1].EndsEpisode); to++)
            {
                var weight = Math.Pow(Logs.Discount * lambda, to - from) / (log[from].NoiseVariance ?? noise);
                var instrument = weight * Logs.Phi(log[from].State);
                a += instrument.OuterProduct(Logs.Phi(log[to].State) - log[to].DiscountedNext());
                b += instrument * log[to].Reward;
            }
        }

        return a.Solve(b);
    }

    /// <summary>One Kalman correction for y = hᵀθ + n (eq. 22–23).</summary>
    public static (Vector<double> Mean, Matrix<double> Covariance) Observe(
        Vector<double> mean, Matrix<double> covariance, Vector<double> h, double y, double noise)
    {
        var gain = covariance * h / (noise + (h * covariance * h));
        return (mean + (gain * (y - (h * mean))), covariance - gain.OuterProduct(h * covariance));
    }

    /// <summary>The parametric MC-GPTD recursion, which takes the predictable part out of each innovation.</summary>
    public static (Vector<double> Mean, Matrix<double> Covariance) McGptd(Transition<double[]>[] log, double prior, double noise)
    {
        var (mean, covariance) = (Zero(log), Matrix<double>.Build.DenseIdentity(log[0].State.Length) * prior);
        var (cross, error, variance) = (Zero(log), 0.0, double.PositiveInfinity);
        foreach (var step in log)
        {
            var h = Logs.Phi(step.State) - step.DiscountedNext();
            var carry = Logs.Discount * noise / variance;
            var spread = covariance * h;
            var own = step.Ending == Ending.Terminated ? noise : noise * (1 + (Logs.Discount * Logs.Discount));
            variance = own - (carry * Logs.Discount * noise) + ((spread + (2 * carry * cross)) * h);
            cross = (carry * cross) + spread;
            error = (carry * error) + step.Reward - (h * mean);
            mean += cross * (error / variance);
            covariance -= cross.OuterProduct(cross) / variance;
            variance = step.EndsEpisode ? double.PositiveInfinity : variance;
        }

        return (mean, covariance);
    }

    private static Vector<double> Zero(Transition<double[]>[] log) => Vector<double>.Build.Dense(log[0].State.Length);
}
