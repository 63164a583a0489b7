using LanguageExt;

namespace Ktd.Functional;

/// <summary>
/// Reduces a log to a <see cref="Summary"/>, far faster than its learner could, and turns a summary into the state that
/// the learner would have reached. Get one from a learner's <c>Summariser()</c>.
/// </summary>
/// <typeparam name="TState">The learner's state.</typeparam>
/// <typeparam name="TInput">The learner's transitions.</typeparam>
public sealed class Summariser<TState, TInput> : Reducer<Summary, TInput>, ISharable<Summary, TInput>
    where TState : class
    where TInput : ITransition
{
    private const double DefaultTolerance = 1e-6;

    private readonly Reducer<TState, TInput> learner;
    private readonly SummaryEngine<TInput> engine;
    private readonly SummarySolver<TState> solver;

    internal Summariser(Reducer<TState, TInput> learner, SummaryEngine<TInput> engine, SummarySolver<TState> solver)
    {
        this.learner = learner;
        this.engine = engine;
        this.solver = solver;
    }

    /// <inheritdoc/>
    public override Summary Initial => Summary.Empty;

    /// <inheritdoc/>
    public override Summary Step(Summary state, TInput input) => StepInWorkspace(state, input);

    /// <inheritdoc/>
    public override Summary EndEpisode(Summary state) => state.EndEpisode();

    /// <summary>
    /// <c>Fold</c> on several threads, with the same bits and the same errors. It reads the inputs once, in order, and each
    /// thread holds one batch of them: so an observation must not change once it is read, and the features must be pure.
    /// </summary>
    /// <param name="inputs">The transitions.</param>
    /// <param name="threads">The most threads to use; by default, one for each core.</param>
    /// <exception cref="FoldException{Summary}">An input cannot be used.</exception>
    public Summary FoldParallel(IEnumerable<TInput> inputs, int? threads = null) =>
        engine.Fold(inputs, Require.AtLeast(threads ?? Environment.ProcessorCount, 1, "number of threads"));

    /// <summary><see cref="FoldParallel"/>, with its <see cref="FoldException{TState}"/> returned instead of thrown.</summary>
    public Fin<Summary> TryFoldParallel(IEnumerable<TInput> inputs, int? threads = null) =>
        Fail.Catch(() => FoldParallel(inputs, threads));

    /// <summary>
    /// The learner's state after the summary's transitions, from which it can go on, even in mid-episode. It costs O(p³).
    /// The prior and the noise variance are this learner's, so one summary can be refitted under many.
    /// </summary>
    /// <param name="summary">A summary with this learner's algorithm, features, γ and λ.</param>
    /// <param name="tolerance">The largest relative rounding error to accept, by an estimate that usually errs on the high side.</param>
    /// <exception cref="KtdException">
    /// The summary does not fit, or is <see cref="ErrorKind.IllConditioned"/>: then fold with the learner itself.
    /// </exception>
    public TState ToState(Summary summary, double tolerance = DefaultTolerance)
    {
        Require.Positive(tolerance, "tolerance");
        var (state, error) = Solve(summary);
        return state is not null && error <= tolerance ? state : throw IllConditioned(error, tolerance);
    }

    /// <summary><see cref="ToState"/>, with its <see cref="KtdException"/> returned instead of thrown.</summary>
    public Fin<TState> TryToState(Summary summary, double tolerance = DefaultTolerance) => Fail.Catch(() => ToState(summary, tolerance));

    /// <summary>
    /// The summary of what a state of this learner has learned, with the prior taken out, so that states can be merged
    /// however they were fitted. The state must have started from this learner's prior. An unfinished episode counts as
    /// truncated. It costs O(p³).
    /// </summary>
    public Summary FromState(TState state)
    {
        var (sums, steps) = solver.RemovePrior(state);
        return new(engine.Settings, steps, hasOwnVariances: false, sums, OpenBatch.Empty);
    }

    /// <summary>The state and its estimated relative error. There is no state if the error is 1 or more.</summary>
    internal (TState? State, double Error) Solve(Summary summary)
    {
        if (summary.Settings is not { } settings)
        {
            return (solver.Initial, 0);
        }

        // Other noise scales every weight alike, unless some transitions had their own.
        var wanted = engine.Settings;
        var rescaled = summary.HasOwnVariances ? settings : settings with { NoiseVariance = wanted.NoiseVariance };
        rescaled.RequireSame(wanted, "The summary does not fit this learner");
        var (sums, episode) = summary.Complete(settings);
        var (state, condition) = solver.Solve(sums, settings.NoiseVariance / wanted.NoiseVariance, episode, summary.Steps);

        // A term that repeats is rounded the same way each time, so a sum's error grows in step with its batch, and no further.
        var rounding = 1.1e-16 * (4 + (Math.Min(summary.Steps, 2048) / 8.0));
        var error = rounding * condition;
        return error < 1 ? (state, error) : (null, double.PositiveInfinity);
    }

    /// <summary>The matrix of a log's sums, as the caller's own.</summary>
    internal SumMatrix SumsOf(IEnumerable<TInput> inputs) => Fold(inputs).Complete(engine.Settings).Totals.Matrix;

    internal override Workspace<Summary, TInput> Open(Summary state) => engine.Open(state);

    internal override void Describe(IDescription description)
    {
        description.Add("learner", "Summariser");
        learner.Describe(description);
    }

    LearnerModel<TInput> IModelled<TInput>.Modelled => Sharable.Of(learner).Modelled;

    SharedLearner<Summary, TInput> ISharable<Summary, TInput>.Share() => engine.Share();

    private static KtdException IllConditioned(double error, double tolerance)
    {
        const string Remedy = "Fold with the learner itself, centre and scale the features, or narrow the prior.";
        var loss = error < 1
            ? FormattableString.Invariant($"reach {error:0.0e0} of the result, past the tolerance of {tolerance:0.0e0}")
            : "swamp the result";
        return new(ErrorKind.IllConditioned, $"The summary is ill-conditioned: rounding errors could {loss}. {Remedy}");
    }
}
