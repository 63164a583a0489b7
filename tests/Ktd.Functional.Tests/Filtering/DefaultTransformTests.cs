using Ktd.Functional.Tests.Core;

namespace Ktd.Functional.Tests.Filtering;

public class DefaultTransformTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(4)]
    [InlineData(30)]
    public void The_square_of_a_standard_normal_has_mean_one_and_variance_two_in_any_dimension(int dimension)
    {
        var square = Model.FromFunction<int>(new double[dimension], (parameters, _) => parameters[0] * parameters[0]);
        var learner = Learner.KtdV(square, new() { Discount = 0, PriorVariance = 1 });
        var (mean, std) = learner.Estimate(learner.Initial, 0);

        Close.To([1, 2], [mean, std * std], 1e-12);
    }
}
