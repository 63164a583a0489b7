namespace Ktd.Functional.Tests.Learners;

using Ktd.Functional.Tests.Core;

/// <summary>A transition that leads to a mixture, against the public steps on the expected reward written out.</summary>
public class MixtureTests
{
    private static readonly double[] Here = [1, 0.5], Left = [0.2, -1], Right = [-0.7, 0.4];
    private static readonly KtdOptions Options = Sample.Options with { Prior = Belief.Diagonal([1, -1, 0.5, 2], [1, 2, 3, 4]) };
    private static readonly ActionFeatures<double[], int> Linear = Features.Raw(2).PerAction([0, 1]);

    [Theory]
    [InlineData("sarsa")]
    [InlineData("sarsa on sigma points")]
    [InlineData("q")]
    [InlineData("fixed point")]
    public void The_next_value_is_the_mean_over_the_mixture(string kind)
    {
        var pairs = new Mixture<(double[], int)>();
        pairs.Add((Left, 0), 0.25);
        pairs.Add((Right, 1), 0.75);
        var step = new Transition<double[], int>(Here, 1, 3, Here, Ending.Truncated) { Discount = 0.6, NextStates = new(pairs) };

        double Next(ReadOnlySpan<double> theta, double[] state, int logged) => kind switch
        {
            "q" => Math.Max(Linear.Pairs.Evaluate(theta, (state, 0)), Linear.Pairs.Evaluate(theta, (state, 1))),
            "fixed point" => Linear.Best(Options.Prior!.Means, state).Value,
            _ => Linear.Pairs.Evaluate(theta, (state, logged)),
        };
        double Reward(ReadOnlySpan<double> theta) =>
            Linear.Pairs.Evaluate(theta, (Here, 1)) - (0.6 * ((0.25 * Next(theta, Left, 0)) + (0.75 * Next(theta, Right, 1))));

        var learner = kind switch
        {
            "sarsa" => Learner.KtdSarsa(Linear, Options),
            "q" => Learner.KtdQ(Linear, Options),
            "fixed point" => Learner.FixedPointQ(Linear, Options),
            _ => Learner.KtdSarsa(Sample.Opaque(Linear.Pairs).WithActions(_ => [0, 1]), Options),
        };
        var expected = Kalman.Correct(Kalman.SigmaPoints(Options.Prior!, Options.Transform), Reward, 3, ObservationNoise.White(0.5));
        Close.To(expected.Belief, learner.Fold([step]).Belief, 1e-12);
    }
}
