using static Ktd.Functional.Properties.Samples;

namespace Ktd.Functional.Properties;

public class DiscountProperties
{
    private static readonly Features<double[]> Linear = Features.Raw(3);
    private static readonly FsCheck.Arbitrary<Transition<double[]>[]> Logs = Generate.WithDiscounts(Generate.Logs(Generate.Vectors(3)));

    [Theory]
    [InlineData("none")]
    [InlineData("both")]
    public void Kalman_learners_take_each_steps_own_discount(string drift)
    {
        var network = Model.Perceptron(3, [2], seed: 1);
        KtdOptions With(double discount) => Options with { Discount = discount, ProcessNoise = Drift(drift, 3) };
        Verify(discount => Learner.KtdV(Linear, With(discount)));
        Verify(discount => Learner.XktdV(Linear, With(discount), 0.7));
        Verify(discount => Learner.XktdV(network, With(discount)));
        Verify(discount => Learner.FixedPointV(Linear, With(discount)));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.7)]
    public void So_do_the_other_learners(double lambda)
    {
        var rate = LearningRate.Constant(0.1);
        Verify(discount => Learner.Lstd(Linear, new() { Discount = discount }, lambda));
        Verify(discount => Learner.Td(Linear, new() { Discount = discount, LearningRate = rate }, lambda));
        Verify(discount => Learner.ResidualGradient(Linear, new() { Discount = discount, LearningRate = rate }));
    }

    [Fact]
    public void A_weight_counts_copies() =>
        Law.Verify(
            [
                DiscountLaws.WeightCountsCopies(Learner.KtdV(Linear, Options), Logs),
                DiscountLaws.WeightCountsCopies(Learner.XktdV(Linear, Options, 0.7), Logs),
                DiscountLaws.WeightCountsCopies(Learner.Lstd(Linear, new() { Discount = 0.9 }, 1), Logs),
            ],
            Trials(40));

    [Fact]
    public void A_learner_that_ignores_them_breaks_each_law()
    {
        static KalmanLearner<double[]> Deaf(double discount) => Learner.FromSteps(Linear, Options, (belief, step) =>
        {
            double[] h = [.. step.State.Select((x, i) => x - (step.Ending.Discount(discount) * step.NextState[i]))];
            return Kalman.Correct(belief, h, step.Reward, ObservationNoise.White(1));
        });

        Law[] laws =
        [
            DiscountLaws.ReplacesGamma<KalmanState, double[]>(Deaf, Logs),
            DiscountLaws.ZeroIsTermination(Deaf(0.9), Logs),
            DiscountLaws.WeightCountsCopies(Deaf(0.9), Logs),
        ];
        Assert.All(laws, law => Assert.StartsWith("The value at transition", law.Check(50)?.Reason, StringComparison.Ordinal));
    }

    private static void Verify<TState>(Func<double, ValueLearner<TState, double[]>> learner) =>
        Law.Verify([DiscountLaws.ReplacesGamma(learner, Logs), DiscountLaws.ZeroIsTermination(learner(0.9), Logs)], Trials(40));
}
