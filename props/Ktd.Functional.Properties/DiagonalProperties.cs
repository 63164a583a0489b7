using static Ktd.Functional.Properties.Samples;

namespace Ktd.Functional.Properties;

public class DiagonalProperties
{
    private const int Size = 6;

    private static readonly KtdOptions Diagonal = Options with { Prior = Belief.KeptDiagonal(Size, Options.PriorVariance) };

    [Theory]
    [InlineData(0, 0)]
    [InlineData(0.05, 0)]
    [InlineData(0.01, 0.1)]
    public void Every_linear_learner_obeys_the_Kalman_laws_with_a_diagonal_belief(double eta, double q)
    {
        var options = Diagonal with { ProcessNoise = ProcessNoise.Additive(q).WithEta(eta) };
        var features = Features.Raw(Size);
        KalmanLearner<double[]>[] learners =
        [
            Learner.KtdV(features, options),
            Learner.XktdV(features, options, 0.7),
            Learner.FixedPointV(features, options),
            Learner.FixedPointV(features, options, 0.7),
        ];

        Law.Verify(learners.SelectMany(learner => KalmanLaws.All(learner, Generate.Logs(Generate.Vectors(Size)))), Trials(40));
    }

    [Fact]
    public void Without_drift_no_variance_grows() =>
        KalmanLaws.NeverGrows(Learner.XktdV(Features.Raw(Size), Diagonal), Generate.Logs(Generate.Vectors(Size))).Verify(Trials(40));

    [Fact]
    public void On_a_table_the_fixed_point_filter_agrees_with_its_full_form()
    {
        var table = Features.Tabular(Size);
        var logs = Generate.Logs(Generate.Elements(Enumerable.Range(0, Size)));

        KalmanLaws.Agree(Learner.FixedPointV(table, Diagonal), Learner.FixedPointV(table, Options), logs).Verify(Trials(40));
    }
}
