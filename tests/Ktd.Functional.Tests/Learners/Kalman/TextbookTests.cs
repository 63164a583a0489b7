using MathNet.Numerics.LinearAlgebra;

namespace Ktd.Functional.Tests.Learners;

using Ktd.Functional.Tests.Core;

/// <summary>Every path through the kernels, at sizes on either side of a block, a vector and a panel.</summary>
[Trait("Category", "Widths")]
public class TextbookTests
{
    public static TheoryData<int, string, string, double?> Cases
    {
        get
        {
            var cases = new TheoryData<int, string, string, double?>();
            foreach (var noise in (string[])["none", "eta", "scalar", "diagonal", "full"])
            {
                foreach (var (size, lambda) in ((int, double?)[])[(1, 1), (3, null), (8, 0.6), (13, 1), (17, null)])
                {
                    cases.Add(size, "linear", noise, lambda);
                    cases.Add(size, "network", noise, lambda);
                }
            }

            cases.Add(101, "linear", "eta", 0.8);
            cases.Add(101, "linear", "scalar", 0.8);
            cases.Add(101, "sparse", "eta", 0.8);
            cases.Add(101, "sparse", "scalar", null);
            return cases;
        }
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void Value_learners_match_the_printed_algorithm(int size, string kind, string noise, double? lambda)
    {
        var model = kind switch
        {
            "linear" => Features.Raw(size),
            "network" => Model.Perceptron(size, [2], seed: 3),
            _ => Features.Sparse<double[]>(size, 2, (s, indices, values) =>
            {
                (indices[0], indices[1], values[0], values[1]) = ((int)(Math.Abs(s[0]) * size), (int)(Math.Abs(s[1]) * size), s[2], 1);
                return 2;
            }),
        };
        var (options, textbook) = Setup(model, noise);
        var learner = lambda is { } l ? Learner.XktdV(model, options, l) : Learner.KtdV(model, options);
        var log = Sample.Values(size, 24).Select((t, i) => i % 3 == 0 ? t with { NoiseVariance = 0.2 + i } : t).ToList();
        var innovations = log.ConvertAll(t => textbook.Step(
            w => model.Evaluate(w, t.State) - (t.Ending == Ending.Terminated ? 0 : 0.9 * model.Evaluate(w, t.NextState)),
            t.Reward, t.NoiseVariance ?? 0.5, 0.9 * lambda, t.Ending));

        var states = learner.Scan(log).ToList();
        Close.To(textbook.Mean, textbook.Covariance, states[^1].Belief);
        Close.To(innovations.Select(i => i.Error), states.Select(s => s.LastInnovation!.Value.Error));
        Close.To(innovations.Select(i => i.Variance), states.Select(s => s.LastInnovation!.Value.Variance));
        Assert.Equal(states[^1], learner.Fold(log));
        Assert.Equal(states[^1], learner.Steps(log));
    }

    [Theory]
    [InlineData(5, false, "eta")]
    [InlineData(11, false, "scalar")]
    [InlineData(4, true, "none")]
    public void Ktd_q_maximises_over_only_the_legal_actions(int size, bool network, string noise)
    {
        static IReadOnlyList<int> Legal(double[] state) => state[0] > 0.3 ? [2] : state[0] > -0.3 ? [2, 0] : [0, 1, 2];
        var model = (network ? Model.Perceptron(size, [3, 2], seed: 1) : Features.Raw(size)).PerAction([0, 1, 2]).WithLegalActions(Legal);
        var (options, textbook) = Setup(model.Pairs, noise);
        var log = Sample.Actions(size, 20);
        foreach (var t in log)
        {
            var discount = t.Ending == Ending.Terminated ? 0 : 0.9;
            double Best(double[] w) => Legal(t.NextState).Max(b => model.Pairs.Evaluate(w, (t.NextState, b)));
            textbook.Step(w => model.Pairs.Evaluate(w, (t.State, t.Action)) - (discount * Best(w)), t.Reward, 0.5, null, t.Ending);
        }

        Close.To(textbook.Mean, textbook.Covariance, Learner.KtdQ(model, options).Fold(log).Belief);
    }

    [Theory]
    [InlineData("none")]
    [InlineData("scalar")]
    public void A_linear_estimate_is_the_mean_and_deviation_of_the_features(string noise)
    {
        var features = Features.Raw(13);
        var learner = Learner.XktdV(features, Setup(features, noise).Options);
        var state = learner.Fold(Sample.Values(13, 30));
        var x = Vector<double>.Build.Dense(Sample.Vector(new(1), 13));
        double[] expected = [x * state.Belief.MeanVector(), Math.Sqrt(x * state.Belief.CovarianceMatrix() * x)];
        foreach (var estimator in new[] { learner, Learner.KtdV(Sample.Opaque(features), Sample.Options) })
        {
            var (mean, std) = estimator.Estimate(state, [.. x]);
            Close.To(expected, [mean, std]);
        }
    }

    private static (KtdOptions Options, TextbookFilter Textbook) Setup<TObservation>(Model<TObservation> model, string noise)
    {
        var (size, random) = (model.ParameterCount, new Random(5));
        Matrix<double> Gram(int rank)
        {
            var root = Matrix<double>.Build.Dense(size, rank, (_, _) => random.NextDouble() - 0.5);
            return root * root.Transpose() / rank;
        }

        var identity = Matrix<double>.Build.DenseIdentity(size);
        var (mean, prior) = (Vector<double>.Build.DenseOfEnumerable(model.InitialParameters) + 0.1, Gram(size) + (0.2 * identity));
        var diagonal = Vector<double>.Build.Dense(size, i => i % 2 * 0.01);
        var full = 0.1 * Gram(1);
        var (processNoise, additive) = noise switch
        {
            "none" => (ProcessNoise.None, 0 * identity),
            "eta" => (ProcessNoise.Proportional(0.05), 0 * identity),
            "scalar" => (ProcessNoise.Additive(0.01).WithEta(0.02), 0.01 * identity),
            "diagonal" => (ProcessNoise.Additive([.. diagonal]), Matrix<double>.Build.DenseOfDiagonalVector(diagonal)),
            _ => (ProcessNoise.Additive(full.ToArray()), full),
        };
        var options = Sample.Options with { Prior = mean.ToBelief(prior), ProcessNoise = processNoise };
        return (options, new(mean, prior) { Eta = processNoise.Eta, Additive = additive });
    }
}
