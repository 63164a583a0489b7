using static Ktd.Functional.Properties.Samples;

namespace Ktd.Functional.Properties;

[Trait("Category", "Widths")]
public class KalmanProperties
{
    private static readonly UnscentedTransform[] Transforms =
        [UnscentedTransform.Default, UnscentedTransform.Plain(0), UnscentedTransform.Plain(2), UnscentedTransform.Scaled(0.1, 2, 0)];

    [Theory]
    [MemberData(nameof(Sizes), MemberType = typeof(Samples))]
    public void Dense_features_obey_every_law(int size) =>
        Law.Verify(ModelLaws.All(Features.Raw(size), Options, Generate.Vectors(size)), Trials(size), seed: size);

    [Theory]
    [InlineData(3)]
    [InlineData(9)]
    [InlineData(40)]
    public void Sparse_features_obey_every_law(int size) =>
        Law.Verify(ModelLaws.All(Features.Tabular(size), Options, Generate.Elements(Enumerable.Range(0, size))), Trials(size), seed: size);

    [Theory]
    [MemberData(nameof(Drifts), MemberType = typeof(Samples))]
    public void The_laws_hold_under_process_noise(string drift)
    {
        foreach (var size in new[] { 1, 4, 7, 9, 17 })
        {
            var options = Options with { ProcessNoise = Drift(drift, size) };
            var (features, logs) = (Features.Raw(size), Generate.Logs(Generate.Vectors(size)));
            foreach (var lambda in new[] { 0, 0.6, 1 })
            {
                var learner = lambda == 0 ? Learner.KtdV(features, options) : Learner.XktdV(features, options, lambda);
                Law.Verify(
                    [
                        ModelLaws.UnscentedEqualsLinear(features, options, logs, lambda),
                        KalmanLaws.StaysPositiveDefinite(learner, logs),
                        ReducerLaws.StepIsPure(learner, logs),
                        ReducerLaws.FoldEqualsSteps(learner, logs),
                        ReducerLaws.ResumesFromSnapshot(learner, logs),
                    ],
                    Trials(40), seed: size);
            }
        }
    }

    [Theory]
    [InlineData(1, 2)]
    [InlineData(3, 3)]
    [InlineData(4, 2)]
    [InlineData(11, 3)]
    public void Learners_with_actions_obey_every_law(int size, int actions)
    {
        var model = Features.Raw(size).PerAction(Enumerable.Range(0, actions));
        Law.Verify(ModelLaws.All(model, Options, Generate.Vectors(size)), Trials(size * actions), size);
    }

    [Theory]
    [MemberData(nameof(Sizes), MemberType = typeof(Samples))]
    public void Every_transform_is_exact_on_linear_maps(int size) =>
        Law.Verify(Transforms.Select(transform => KalmanLaws.TransformIsExact(transform, size)), Trials(size), seed: size);

    [Fact]
    public void Xktd_at_lambda_zero_is_Ktd()
    {
        // A transition's own variance belongs to the next state's residual in XKTD, so the two differ where one is given.
        static Reducer<KalmanState, Transition<double[]>> Unweighted(KalmanLearner<double[]> learner) =>
            learner.Adapt((Transition<double[]> step) => step with { NoiseVariance = null });

        var features = Features.Raw(5);
        var (xktd, ktd) = (Learner.XktdV(features, Options, 0), Learner.KtdV(features, Options));
        KalmanLaws.Agree(Unweighted(xktd), Unweighted(ktd), Generate.Logs(Generate.Vectors(5))).Verify(Trials());
    }
}
