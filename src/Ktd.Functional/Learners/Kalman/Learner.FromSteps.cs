namespace Ktd.Functional;

public static partial class Learner
{
    /// <summary>
    /// A learner of state values from your own composition of <see cref="Kalman"/>'s steps. Like a named learner, it ends episodes,
    /// can be replayed and saved, and gives estimates and diagnostics.
    /// </summary>
    /// <param name="model">The value function.</param>
    /// <param name="options">They give the prior, and the sigma points of an estimate. The step applies any others itself.</param>
    /// <param name="step">A pure function from a belief and a transition to what <c>Kalman.Correct</c> returns.</param>
    public static KalmanLearner<TObservation> FromSteps<TObservation>(
        Model<TObservation> model,
        KtdOptions options,
        Func<Belief, Transition<TObservation>, (Belief Belief, Innovation Innovation)> step) =>
        new(model, new(options) { IsAssembled = true }, () => Assembled(model.ParameterCount, step));

    /// <summary>A learner of action values from your own composition of <see cref="Kalman"/>'s steps. It can drive any policy.</summary>
    /// <param name="model">The Q-function.</param>
    /// <param name="options">They give the prior, and the sigma points of an estimate. The step applies any others itself.</param>
    /// <param name="step">A pure function from a belief and a transition to what <c>Kalman.Correct</c> returns.</param>
    public static KalmanLearner<TObservation, TAction> FromSteps<TObservation, TAction>(
        ActionModel<TObservation, TAction> model,
        KtdOptions options,
        Func<Belief, Transition<TObservation, TAction>, (Belief Belief, Innovation Innovation)> step) =>
        new(model, new(options) { IsAssembled = true }, () => Assembled(model.Pairs.ParameterCount, step));

    private static AssembledUpdate<TInput> Assembled<TInput>(int dimension, Func<Belief, TInput, (Belief, Innovation)> step) =>
        new(dimension, step);
}

/// <summary>A user's own step. The user may keep any belief that it sees, so none is ever overwritten.</summary>
internal sealed class AssembledUpdate<TInput>(int dimension, Func<Belief, TInput, (Belief, Innovation)> step)
    : KalmanUpdate<TInput>(dimension)
{
    private Correction prepared;

    public override void Prepare(Belief belief, in TInput transition)
    {
        var (posterior, innovation) = step(belief, transition);
        Require.Length(posterior?.Dimension ?? 0, belief.Dimension, "belief that the step returned");
        Require.Finite(innovation.Error, "error of the innovation that the step returned");
        Require.Positive(innovation.Variance, "variance of the innovation that the step returned");
        prepared = new(posterior!, innovation);
    }

    public override Correction Commit(Belief belief, Belief? spent) => prepared;

    public override void Release() => prepared = default;
}
