using FsCheck;
using FsCheck.Fluent;
using static Ktd.Functional.Properties.Samples;

namespace Ktd.Functional.Properties;

[Trait("Category", "Widths")]
public class InterleavingProperties
{
    private static readonly double[] Lambdas = [0, 0.6, 1];
    private static readonly LstdOptions LeastSquares = new() { Discount = 0.9, PriorVariance = 2, NoiseVariance = 0.5 };

    [Theory]
    [InlineData(1)]
    [InlineData(7)]
    [InlineData(17)]
    public void Any_interleaving_of_dense_features_equals_the_ordered_fold(int size) =>
        Verify(Features.Raw(size), Generate.Logs(Generate.Vectors(size)));

    [Fact]
    public void So_does_one_of_sparse_features() => Verify(Features.Tabular(24), Generate.Logs(Generate.Elements([0, 5, 9, 23])));

    [Fact]
    public void So_does_one_whose_steps_have_their_own_discounts_and_weights()
    {
        static Transition<double[]> WithOwnTerms(Transition<double[]> step, int i) =>
            step with { Discount = i % 3 / 2.0, Weight = 1 + (i % 2) };
        Verify(Features.Raw(3), Arb.From(Generate.Logs(Generate.Vectors(3)).Generator.Select(log => log.Select(WithOwnTerms).ToArray())));
    }

    [Fact]
    public void So_does_one_with_actions()
    {
        var features = Features.Raw(3).PerAction([0, 1]);
        var logs = Generate.Logs(Generate.Vectors(3), features);
        var xktd = Learner.XktdSarsa(features, Options, 0.6);
        var lstd = Learner.LstdSarsa(features, LeastSquares, 0.6);
        Law.Verify([.. Both(xktd, xktd.Summariser(), logs), .. Both(lstd, lstd.Summariser(), logs)], Trials());
    }

    [Fact]
    public void An_interleaved_learner_obeys_the_laws_of_reducers_and_checkpoints()
    {
        var logs = Generate.Logs(Generate.Vectors(3));
        var drifting = Learner.XktdV(Features.Raw(3), Options with { ProcessNoise = Drift("both", 3) }).WithDiagnostics();
        var lstd = Learner.Lstd(Features.Raw(3), LeastSquares, 0.6);
        var total = Reducer.Create(0.0, (double sum, Transition<double[]> step) => sum + step.Reward);
        static int Key(Transition<double[]> step) => (int)(step.Reward / 2);
        static TimeStep<double[]> Step(double past, Transition<double[]> step) => new([past, .. step.State[1..]], step.Reward, step.Ending);

        Obeys(drifting.Interleave((Transition<double[]> step) => Key(step), step => step, maxIdle: 4));
        Obeys(lstd.InterleaveSteps(Key, total, Step, maxIdle: 4));
        Obeys(lstd.Summariser().InterleaveSteps(Key, total, Step, maxIdle: 4));

        void Obeys<TState>(Reducer<TState, Transition<double[]>> live) =>
            Law.Verify([.. ReducerLaws.All(live, logs), ReducerLaws.ResumesFromCheckpoint(live, logs)], Trials(40));
    }

    private static void Verify<TObservation>(Features<TObservation> features, Arbitrary<Transition<TObservation>[]> logs)
    {
        var filters = Lambdas.Select(lambda => Learner.XktdV(features, Options, lambda)).Append(Learner.KtdV(features, Options));
        var leastSquares = Lambdas.Select(lambda => Learner.Lstd(features, LeastSquares, lambda));
        Law.Verify(filters.SelectMany(learner => Both(learner, learner.Summariser(), logs)), Trials());
        Law.Verify(leastSquares.SelectMany(learner => Both(learner, learner.Summariser(), logs)), Trials());
    }

    private static Law[] Both<TState, TInput>(
        Reducer<TState, TInput> learner, Summariser<TState, TInput> summariser, Arbitrary<TInput[]> logs)
        where TState : class
        where TInput : struct, ITransition =>
        [InterleavingLaws.EqualsOrderedFold(learner, logs), InterleavingLaws.EqualsOrderedSummary(summariser, logs)];
}
