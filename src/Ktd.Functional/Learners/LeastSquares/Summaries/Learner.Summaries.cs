using LanguageExt;

namespace Ktd.Functional;

public static partial class Learner
{
    /// <summary>The reducer that sums logs for a linear KTD-V or XKTD-V learner.</summary>
    /// <exception cref="KtdException">The learner is a fixed-point filter, is not linear, or has process noise.</exception>
    public static Summariser<KalmanState, Transition<TObservation>> Summariser<TObservation>(this KalmanLearner<TObservation> learner)
    {
        var (features, settings) = Summable(learner.Model, learner.Engine.Settings, hasActions: false);
        StateRowReader<TObservation> CreateReader() => new(features, settings.Discount, settings.NoiseVariance);
        return new(learner, new(settings, features.Width, CreateReader), new KalmanSolver(learner.Initial, settings));
    }

    /// <summary>The reducer that sums logs for a linear KTD-SARSA or XKTD-SARSA learner.</summary>
    /// <exception cref="KtdException">The learner is KTD-Q or a fixed-point filter, is not linear, or has process noise.</exception>
    public static Summariser<KalmanState, Transition<TObservation, TAction>> Summariser<TObservation, TAction>(
        this KalmanLearner<TObservation, TAction> learner)
    {
        var (pairs, settings) = Summable(learner.Model.Pairs, learner.Engine.Settings, hasActions: true);
        RowReader<(TObservation, TAction), Transition<TObservation, TAction>> CreateReader() =>
            new(pairs, Chain.OfActionsTaken<TObservation, TAction>(), settings.Discount, settings.NoiseVariance);

        return new(learner, new(settings, pairs.Width, CreateReader), new KalmanSolver(learner.Initial, settings));
    }

    /// <summary>The reducer that sums logs for a learner from <see cref="Lstd"/>.</summary>
    public static Summariser<LstdState, Transition<TObservation>> Summariser<TObservation>(
        this ValueLearner<LstdState, TObservation> learner) =>
        LstdSummariser(learner, (learner as ValueBaseline<LstdState, TObservation>)?.Engine, hasActions: false);

    /// <summary>The reducer that sums logs for a learner from <see cref="LstdSarsa"/>.</summary>
    public static Summariser<LstdState, Transition<TObservation, TAction>> Summariser<TObservation, TAction>(
        this ActionLearner<LstdState, TObservation, TAction> learner) =>
        LstdSummariser(learner, (learner as ActionBaseline<LstdState, TObservation, TAction>)?.Engine, hasActions: true);

    /// <summary>The learner's summariser, or why it has none.</summary>
    public static Fin<Summariser<KalmanState, Transition<TObservation>>> TrySummariser<TObservation>(
        this KalmanLearner<TObservation> learner) => Fail.Catch(() => learner.Summariser());

    /// <summary>The learner's summariser, or why it has none.</summary>
    public static Fin<Summariser<KalmanState, Transition<TObservation, TAction>>> TrySummariser<TObservation, TAction>(
        this KalmanLearner<TObservation, TAction> learner) => Fail.Catch(() => learner.Summariser());

    private static Summariser<LstdState, TInput> LstdSummariser<TInput>(
        Reducer<LstdState, TInput> learner, BaselineEngine<LstdState, TInput>? engine, bool hasActions)
        where TInput : ITransition
    {
        var lstd = engine as LstdEngine<TInput> ?? throw Fail.Setting($"Only the library's own LSTD learners can be summarised.");
        var (dimension, width, options, lambda) = lstd.Settings;
        var settings = new SummarySettings(SummaryMethod.Lstd, hasActions, dimension, options.Discount, lambda, options.NoiseVariance);
        return new(learner, new(settings, width, lstd.CreateReader), new LstdSolver(lstd.Initial, settings, options.PriorVariance));
    }

    private static (Features<TNode>, SummarySettings) Summable<TNode>(Model<TNode> model, KalmanSettings kalman, bool hasActions)
    {
        if (kalman.IsAssembled)
        {
            throw Refusal(SumObstacle.OwnStep);
        }

        var options = kalman.Options;
        if (options.Prior?.Form is DiagonalCovariance)
        {
            throw Refusal(SumObstacle.Diagonal);
        }

        var drifts = options.ProcessNoise is { Eta: > 0 } or { IsAdditive: true };
        if (Summability.Obstacle(kalman.IsFixedPoint, kalman.Maximises, drifts, model is Features<TNode>) is { } obstacle)
        {
            throw Refusal(obstacle);
        }

        var method = kalman.IsColoured ? SummaryMethod.Xktd : SummaryMethod.Ktd;
        var lambda = kalman.Lambda ?? 0;
        return ((Features<TNode>)model, new(method, hasActions, model.ParameterCount, options.Discount, lambda, options.NoiseVariance));
    }

    private static KtdException Refusal(SumObstacle obstacle)
    {
        const string SoFar = "on what it has learned so far.";
        var (subject, reason) = obstacle switch
        {
            SumObstacle.MovingTargets => ("The fixed-point filter", $"its targets depend {SoFar} LSTD can be."),
            SumObstacle.Maximum => ("KTD-Q", $"its maximum over the actions depends {SoFar} LSPI can fit the best policy from sums."),
            SumObstacle.OwnStep => ("A learner with a step of your own", "nothing is known of what that step does."),
            SumObstacle.Diagonal => ("A learner with a diagonal belief", "what it keeps depends on the order of the transitions."),
            SumObstacle.ProcessNoise => ("A learner with process noise", "it weighs recent transitions more, so their order matters."),
            _ => ("A nonlinear model", $"what a transition teaches it depends {SoFar}"),
        };
        return Fail.Setting($"{subject} cannot be summarised or merged: {reason}");
    }
}
