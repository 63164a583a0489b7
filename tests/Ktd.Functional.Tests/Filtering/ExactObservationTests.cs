using Ktd.Functional.Tests.Core;

namespace Ktd.Functional.Tests.Filtering;

/// <summary>With additive noise a linear learner subtracts from P itself, where an all but exact observation cancels every digit.</summary>
public class ExactObservationTests
{
    private static readonly KtdOptions Options =
        new() { Discount = 0, PriorVariance = 4, NoiseVariance = 1e-60, ProcessNoise = ProcessNoise.Additive(12) };

    [Fact]
    public void A_variance_stays_positive_and_the_state_loads()
    {
        var state = Learner.KtdV(Features.Constant<int>(), Options).Fold([new(0, 1, 0)]);

        Close.To([1e-60], state.Belief.Covariance().Cast<double>());
        Assert.Equal(state, Snapshot.Load<KalmanState>(Snapshot.Save(state)));
    }

    [Fact]
    public void So_does_the_variance_of_a_residual_that_dwarfs_the_rest()
    {
        var learner = Learner.XktdV(Features.Constant<int>(), Options with { Discount = 0.5 });
        var state = learner.Fold([new(0, 1, 0), new(0, 1, 0) { NoiseVariance = 1e40 }]);

        Assert.Equal(state, Snapshot.Load<KalmanState>(Snapshot.Save(state)));
    }
}
