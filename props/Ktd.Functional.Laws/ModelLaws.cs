using System.Numerics.Tensors;
using FsCheck;
using static Ktd.Functional.Laws.Faults;

namespace Ktd.Functional.Laws;

/// <summary>The laws for a model of your own: it is pure, and the library's learners obey their laws over it.</summary>
public static class ModelLaws
{
    private const double Lambda = 0.7;

    /// <summary>Every law that applies to KTD-V and XKTD-V over a model. Linear features get the theorems too.</summary>
    /// <param name="model">The model.</param>
    /// <param name="options">The options that you learn with. The laws that rule out process noise leave it out.</param>
    /// <param name="observations">The observations to build logs from.</param>
    /// <param name="tolerance">The relative error allowed, as in <see cref="KalmanLaws"/>.</param>
    public static IReadOnlyList<Law> All<TObservation>(
        Model<TObservation> model, KtdOptions options, Arbitrary<TObservation> observations, double tolerance = Tolerance) =>
        Evaluation(
            model, options, observations, tolerance,
            ("KTD-V", settings => Learner.KtdV(model, settings)),
            ("XKTD-V", (settings, lambda) => Learner.XktdV(model, settings, lambda)));

    /// <summary>Every law that applies to KTD-SARSA, XKTD-SARSA and KTD-Q over a Q-function.</summary>
    /// <inheritdoc cref="All{TObservation}"/>
    public static IReadOnlyList<Law> All<TObservation, TAction>(
        ActionModel<TObservation, TAction> model, KtdOptions options, Arbitrary<TObservation> observations, double tolerance = Tolerance)
    {
        static Reducer<KalmanState, Transition<(TObservation, TAction)>> OverPairs(KalmanLearner<TObservation, TAction> learner) =>
            learner.Adapt<Transition<(TObservation, TAction)>>(Generate.WithActions);

        double Best(double[] theta, TObservation state) =>
            model.LegalActions(state).Max(action => model.Pairs.Evaluate(theta, (state, action)));

        var pairs = Generate.Pairs(observations, model);
        var logs = Generate.WithDiscounts(Generate.Logs(pairs));
        Factory<(TObservation, TAction)> control = settings => OverPairs(Learner.KtdQ(model, settings));
        Law[] controlLaws =
        [
            .. General(control, options, logs, tolerance),
            MatchesTextbook(model.Pairs, control, (theta, next) => Best(theta, next.Item1), options, logs, tolerance),
        ];
        return
        [
            .. Evaluation(
                model.Pairs, options, pairs, tolerance,
                ("KTD-SARSA", settings => OverPairs(Learner.KtdSarsa(model, settings))),
                ("XKTD-SARSA", (settings, lambda) => OverPairs(Learner.XktdSarsa(model, settings, lambda)))),
            .. controlLaws.Select(law => law.About("KTD-Q")),
        ];
    }

    /// <summary>A model leaves its observation unchanged, and gives the same finite value again after other calls.</summary>
    public static Law IsPure<TObservation>(Model<TObservation> model, Arbitrary<TObservation> observations)
    {
        var cases = Generate.Both(Generate.Vectors(model.ParameterCount), Generate.Both(observations, observations));
        return Law.ForAll("The model is pure", cases, test =>
        {
            var (offset, (observation, other)) = test;
            double[] theta = [.. offset.Select((entry, i) => entry + model.InitialParameters[i])];
            var before = new Fingerprint(observation);
            var value = model.Evaluate(theta, observation);
            model.Evaluate(model.InitialParameters.AsSpan(), other);
            return Unless(before.Matches(observation), $"The model changed its observation.")
                ?? Apart(model.Evaluate(theta, observation), value, "value at the second call", tolerance: 0);
        });
    }

    /// <summary>On linear features, sigma points give what the exact update gives, with these options' process noise too.</summary>
    /// <param name="features">The features.</param>
    /// <param name="options">Any options.</param>
    /// <param name="logs">The logs to try.</param>
    /// <param name="lambda">The λ of XKTD-V, or 0 for KTD-V.</param>
    /// <param name="tolerance">The relative error allowed, as in <see cref="KalmanLaws"/>.</param>
    public static Law UnscentedEqualsLinear<TObservation>(
        Features<TObservation> features, KtdOptions options, Arbitrary<Transition<TObservation>[]> logs,
        double lambda = 0, double tolerance = Tolerance)
    {
        KalmanLearner<T> Over<T>(Model<T> model) => lambda == 0 ? Learner.KtdV(model, options) : Learner.XktdV(model, options, lambda);

        // The sigma points call the model 2p + 1 times for each state, so the features are computed beforehand.
        Transition<double[]> OverFeatures(Transition<TObservation> step) => step.Map(features.Of);

        var linear = Over(features);
        var unscented = Over(Model.FromFunction<double[]>(features.InitialParameters, (theta, phi) => TensorPrimitives.Dot(theta, phi)));
        return Law.ForAll("The unscented path equals the linear one", logs, log =>
            Apart(unscented.Fold(log.Select(OverFeatures)).Belief, Gaussian.Of(linear.Fold(log).Belief), tolerance));
    }

    private delegate Reducer<KalmanState, Transition<TObservation>> Factory<TObservation>(KtdOptions options);

    private static List<Law> Evaluation<TObservation>(
        Model<TObservation> model, KtdOptions options, Arbitrary<TObservation> observations, double tolerance,
        (string Name, Factory<TObservation> Create) white,
        (string Name, Func<KtdOptions, double, Reducer<KalmanState, Transition<TObservation>>> Create) coloured)
    {
        var logs = Generate.WithDiscounts(Generate.Logs(observations));
        List<Law> whiteLaws =
        [
            .. General(white.Create, options, logs, tolerance),
            MatchesTextbook(model, white.Create, (theta, next) => model.Evaluate(theta, next), options, logs, tolerance),
        ];
        List<Law> colouredLaws = [.. General(settings => coloured.Create(settings, 1), options, logs, tolerance)];
        if (model is Features<TObservation> features)
        {
            whiteLaws.AddRange(
                KalmanLaws.Theorem2(features, white.Create.Invoke, logs, tolerance),
                KalmanLaws.IgnoresTransitionOrder(white.Create(Still(options)), logs, tolerance),
                UnscentedEqualsLinear(features, options, logs, 0, tolerance));
            colouredLaws.AddRange(
                KalmanLaws.Theorem3(features, settings => coloured.Create(settings, 1), logs, 1, tolerance),
                KalmanLaws.Theorem3(features, settings => coloured.Create(settings, Lambda), logs, Lambda, tolerance).About("λ = 0.7"),
                KalmanLaws.IgnoresEpisodeOrder(coloured.Create(Still(options), 1), logs, tolerance),
                UnscentedEqualsLinear(features, options, logs, 1, tolerance));
        }

        var named = whiteLaws.Select(law => law.About(white.Name)).Concat(colouredLaws.Select(law => law.About(coloured.Name)));
        return [IsPure(model, observations), .. named];
    }

    // The combinators never see the model, so their laws are left out.
    private static Law[] General<TObservation>(
        Factory<TObservation> create, KtdOptions options, Arbitrary<Transition<TObservation>[]> logs, double tolerance)
    {
        var learner = create(options);
        return
        [
            KalmanLaws.StaysPositiveDefinite(learner, logs),
            KalmanLaws.NeverGrows(create(Still(options)), logs, tolerance),
            ReducerLaws.StepIsPure(learner, logs),
            ReducerLaws.FoldEqualsSteps(learner, logs),
            ReducerLaws.ForgetsEndedEpisodes(learner, logs),
            ReducerLaws.ResumesFromSnapshot(learner, logs),
        ];
    }

    /// <summary>
    /// The reference evaluates one sigma point at a time, which also checks a batched model against itself. Each step
    /// starts from the learner's own belief, because a nonlinear filter magnifies rounding along a log.
    /// </summary>
    private static Law MatchesTextbook<TObservation>(
        Model<TObservation> model, Factory<TObservation> create, Func<double[], TObservation, double> nextValue,
        KtdOptions options, Arbitrary<Transition<TObservation>[]> logs, double tolerance)
    {
        var learner = create(Still(options) with { Transform = Textbook.Transform(model.ParameterCount) });
        return Law.ForAll("Each step equals Algorithm 3 on full matrices", logs, log => AtEachStep(learner, log, (before, step, after) =>
        {
            var discount = Batch.DiscountOf(step, options);
            double Next(double[] theta) => discount == 0 ? 0 : discount * nextValue(theta, step.NextState);
            double Reward(double[] theta) => model.Evaluate(theta, step.State) - Next(theta);
            var expected = Textbook.Correct(Gaussian.Of(before.Belief), Reward, step.Reward, Batch.VarianceOf(step, options));
            return Apart(after.Belief, expected, tolerance);
        }));
    }

    private static KtdOptions Still(KtdOptions options) => options with { ProcessNoise = ProcessNoise.None };
}
