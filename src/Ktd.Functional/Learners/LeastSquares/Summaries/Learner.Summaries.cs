using LanguageExt;

namespace Ktd.Functional;

public static partial class Learner
{
    /// <summary>The reducer that sums logs for a linear KTD-V or XKTD-V learner.</summary>
    /// <exception cref="KtdException">The learner is a fixed-point filter, its model is not linear, or there is process noise.</exception>
    public static Summariser<KalmanState, Transition<TObservation>> Summariser<TObservation>(this KalmanLearner<TObservation> learner)
    {
        var (features, settings) = Summable(learner.Model, learner.Engine.Settings, hasActions: false);
        return new(SumValues(features, settings), new KalmanSolver(learner.Initial, settings));
    }

    /// <summary>The reducer that sums logs for a linear KTD-SARSA or XKTD-SARSA learner.</summary>
    /// <exception cref="KtdException">The learner is KTD-Q or a fixed-point filter, its model is not linear, or there is process noise.</exception>
    public static Summariser<KalmanState, Transition<TObservation, TAction>> Summariser<TObservation, TAction>(
        this KalmanLearner<TObservation, TAction> learner)
    {
        var (features, settings) = Summable(learner.Model.Pairs, learner.Engine.Settings, hasActions: true);
        return new(SumActions(features, settings), new KalmanSolver(learner.Initial, settings));
    }

    /// <summary>The reducer that sums logs for a learner from <see cref="Lstd"/>.</summary>
    public static Summariser<LstdState, Transition<TObservation>> Summariser<TObservation>(this ValueLearner<LstdState, TObservation> learner)
    {
        var baseline = learner as ValueBaseline<LstdState, TObservation>;
        var (settings, solver) = Summable(baseline?.Engine.Lstd, learner.Initial, hasActions: false);
        return new(SumValues((Features<TObservation>)baseline!.Model, settings), solver);
    }

    /// <summary>The reducer that sums logs for a learner from <see cref="LstdSarsa"/>.</summary>
    public static Summariser<LstdState, Transition<TObservation, TAction>> Summariser<TObservation, TAction>(
        this ActionLearner<LstdState, TObservation, TAction> learner)
    {
        var (settings, solver) = Summable((learner as ActionBaseline<LstdState, TObservation, TAction>)?.Engine.Lstd, learner.Initial, hasActions: true);
        return new(SumActions((Features<(TObservation, TAction)>)learner.Model.Pairs, settings), solver);
    }

    /// <summary>The learner's summariser, or why it has none.</summary>
    public static Fin<Summariser<KalmanState, Transition<TObservation>>> TrySummariser<TObservation>(this KalmanLearner<TObservation> learner) =>
        Fail.Catch(() => learner.Summariser());

    /// <summary>The learner's summariser, or why it has none.</summary>
    public static Fin<Summariser<KalmanState, Transition<TObservation, TAction>>> TrySummariser<TObservation, TAction>(
        this KalmanLearner<TObservation, TAction> learner) => Fail.Catch(() => learner.Summariser());

    private static SummaryEngine<Transition<TObservation>> SumValues<TObservation>(Features<TObservation> features, SummarySettings settings) =>
        new(settings, features.Width, isSparse => new ValueSumming<TObservation>(features, settings, isSparse));

    private static SummaryEngine<Transition<TObservation, TAction>> SumActions<TObservation, TAction>(
        Features<(TObservation, TAction)> pairs, SummarySettings settings) =>
        new(settings, pairs.Width, isSparse => new SarsaSumming<TObservation, TAction>(new ValueSumming<(TObservation, TAction)>(pairs, settings, isSparse)));

    private static (SummarySettings, LstdSolver) Summable(LstdSettings? lstd, LstdState initial, bool hasActions)
    {
        var (options, lambda) = lstd ?? throw Fail.Setting($"Only the library's own LSTD learners can be summarised.");
        var settings = new SummarySettings(SummaryMethod.Lstd, hasActions, initial.Theta.Length, options.Discount, lambda, options.NoiseVariance);
        return (settings, new(initial, settings, options.PriorVariance));
    }

    private static (Features<TObservation>, SummarySettings) Summable<TObservation>(Model<TObservation> model, KalmanSettings settings, bool hasActions)
    {
        var options = settings.Options;
        if (settings.IsFixedPoint)
        {
            throw Fail.Setting($"The fixed-point filter cannot be summarised or merged: its targets depend on what it has learned so far. LSTD can be.");
        }

        if (settings.Maximises)
        {
            throw Fail.Setting(
                $"KTD-Q cannot be summarised or merged: its maximum over the actions depends on what it has learned so far. LSPI can fit the best policy from sums.");
        }

        if (options.ProcessNoise is { Eta: > 0 } or { IsAdditive: true })
        {
            throw Fail.Setting($"A learner with process noise cannot be summarised or merged: it weighs recent transitions more, so their order matters.");
        }

        var features = model as Features<TObservation>
            ?? throw Fail.Setting($"A nonlinear model cannot be summarised or merged: what a transition teaches it depends on what it has learned so far.");
        var method = settings.IsColoured ? SummaryMethod.Xktd : SummaryMethod.Ktd;
        return (features, new(method, hasActions, features.ParameterCount, options.Discount, settings.Lambda ?? 0, options.NoiseVariance));
    }
}
