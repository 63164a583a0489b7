using MathNet.Numerics.LinearAlgebra;

namespace Ktd.Functional.Benchmarks;

/// <summary>What the step table times. Every learner runs through the public API, with its checks on.</summary>
internal static class StepWorkloads
{
    public const string Blas = "OpenBLAS dsymv + dsyr", Textbook = "Textbook update on MathNet", Copy = "One copy of the triangle";
    public const string KtdV = "KTD-V", XktdV = "XKTD-V", KtdEta = "KTD-V with η", XktdEta = "XKTD-V with η";
    public const string Additive = "KTD-V with additive noise", KtdQ = "KTD-Q, three actions", Step = "KTD-V by immutable Step";
    public const string Network = "4-16-1 perceptron", ScalarNetwork = "The same network as a scalar function";

    public static KtdOptions Options { get; } = new() { Discount = 0.95 };

    public static IEnumerable<Workload> Baselines(int size, Action<string> report)
    {
        var count = Count(size);
        if (OpenBlas.IsInstalled)
        {
            yield return new(Blas, size, count, () => OpenBlas.Fastest(Log(size, count), Options.Discount, report));
        }
        else
        {
            report("OpenBLAS is not installed (Debian: libopenblas-dev), so its row and the ratios to it are skipped.");
        }

        yield return new(Textbook, size, count / 50, () => TextbookFold(Log(size, count / 50)));
    }

    public static IEnumerable<Workload> Core(int size)
    {
        yield return new(Copy, size, 100, () =>
        {
            double[] from = [.. Enumerable.Repeat(1.0, size * (size + 1) / 2)], to = new double[from.Length];
            return () =>
            {
                for (var i = 0; i < 100; i++)
                {
                    from.AsSpan().CopyTo(to);
                }
            };
        });
        yield return Fold(KtdV, size, () => Learner.KtdV(Features.Raw(size), Options));
    }

    public static IEnumerable<Workload> Variants(int size)
    {
        var tracking = Options with { ProcessNoise = ProcessNoise.Proportional(1e-3) };
        yield return Fold(XktdV, size, () => Learner.XktdV(Features.Raw(size), Options));
        yield return Fold(KtdEta, size, () => Learner.KtdV(Features.Raw(size), tracking));
        yield return Fold(XktdEta, size, () => Learner.XktdV(Features.Raw(size), tracking));
        var wandering = Options with { ProcessNoise = ProcessNoise.Additive(1e-4) };
        yield return Fold(Additive, size, () => Learner.KtdV(Features.Raw(size), wandering));
        yield return new(KtdQ, size, Count(size), () =>
        {
            var learner = Learner.KtdQ(Features.Raw(size / 3).PerAction([0, 1, 2]), Options);
            var log = WithActions(Log(size / 3, Count(size)));
            return () => learner.Fold(log);
        });
        yield return new(Step, size, Count(size), () =>
        {
            var (learner, log) = (Learner.KtdV(Features.Raw(size), Options), Log(size, Count(size)));
            return () => _ = Enumerable.Aggregate(log, learner.Initial, learner.Step);
        });
    }

    public static IEnumerable<Workload> Networks()
    {
        var network = Model.Perceptron(4, [16], seed: 1);
        var scalar = Model.FromFunction<double[]>(network.InitialParameters, (weights, x) =>
        {
            var sum = weights[80];
            for (var unit = 0; unit < 16; unit++)
            {
                var w = weights.Slice(5 * unit, 5);
                sum += weights[81 + unit] * Math.Tanh(w[0] + (w[1] * x[0]) + (w[2] * x[1]) + (w[3] * x[2]) + (w[4] * x[3]));
            }

            return sum;
        });
        return [Of(Network, network), Of(ScalarNetwork, scalar)];

        static Workload Of(string name, Model<double[]> model) => new(name, model.ParameterCount, 500, () =>
        {
            var (learner, log) = (Learner.KtdV(model, Options with { PriorVariance = 0.1 }), Log(4, 500));
            return () => learner.Fold(log);
        });
    }

    /// <summary>One endless episode of dense random states.</summary>
    public static Transition<double[]>[] Log(int size, int count)
    {
        var random = new Random(1);
        double[] State() => [.. Enumerable.Range(0, size).Select(_ => (2 * random.NextDouble()) - 1)];
        var states = Enumerable.Range(0, count + 1).Select(_ => State()).ToArray();
        return [.. Enumerable.Range(0, count).Select(i => new Transition<double[]>(states[i], random.NextDouble(), states[i + 1]))];
    }

    public static Transition<double[], int>[] WithActions(Transition<double[]>[] log) =>
        [.. log.Select((t, i) => new Transition<double[], int>(t.State, i % 3, t.Reward, t.NextState))];

    // Enough transitions that a fold's one allocation does not show.
    private static int Count(int size) => size <= 100 ? 2000 : 500;

    private static Workload Fold(string name, int size, Func<KalmanLearner<double[]>> create) => new(name, size, Count(size), () =>
    {
        var (learner, log) = (create(), Log(size, Count(size)));
        return () => learner.Fold(log);
    });

    private static Action TextbookFold(Transition<double[]>[] log)
    {
        var size = log[0].State.Length;
        var prior = 10 * Matrix<double>.Build.DenseIdentity(size);
        MathNet.Numerics.Control.UseSingleThread();
        return () =>
        {
            var (mean, covariance) = (Vector<double>.Build.Dense(size), prior);
            foreach (var transition in log)
            {
                var next = Vector<double>.Build.Dense(transition.NextState);
                var h = Vector<double>.Build.Dense(transition.State) - (Options.Discount * next);
                var cross = covariance * h;
                var gain = cross / ((h * cross) + 1);
                mean += gain * (transition.Reward - (h * mean));
                covariance -= gain.OuterProduct(cross);
            }
        };
    }
}
