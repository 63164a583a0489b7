using System.Collections.Immutable;
using LanguageExt;

namespace Ktd.Functional;

/// <summary>
/// A value function that was fitted to logs, with its features, settings and calibrated intervals. Immutable, compared by
/// value, and safe to share between threads. Its snapshot holds all of it. Failures are <see cref="KtdException"/>s.
/// </summary>
public sealed class FittedModel : IEquatable<FittedModel>, ISavable
{
    private readonly Answers answers;

    internal FittedModel(ModelContent content)
    {
        Content = content;
        Options = Plan.ToOptions() with { Memory = MemoryFits.SpecOf(content) };
        Choices = [.. content.Choices.All];
        Warnings = [.. content.Warnings.All];
        Notes = content.Notes.All.ToImmutableSortedDictionary(note => note.Name, note => note.Text, StringComparer.Ordinal);
        answers = new(State, content.Imputation());
    }

    /// <summary>The settings, with the algorithm named and none left open. Those that the algorithm does not have are null.</summary>
    public FitOptions Options { get; }

    /// <summary>The settings as flags that repeat the fit, each with its reason.</summary>
    public ImmutableArray<Choice> Choices { get; }

    /// <summary>The warnings of the fit, resume or merge that made this model.</summary>
    public ImmutableArray<FitWarning> Warnings { get; }

    /// <summary>Your own text, which is saved with the model and passed on to those that are made from it.</summary>
    public ImmutableSortedDictionary<string, string> Notes { get; }

    /// <summary>The fold that extends a state's numbers with its episode's past. Null if the model has no memory.</summary>
    public EpisodeMemory? Memory => Content.Memory;

    /// <summary>The columns of a state, which end with those of any <see cref="Memory"/>.</summary>
    public ImmutableArray<Column> Columns => [.. answers.Imputation.Given.Columns.All];

    /// <summary>The actions in ascending order, numbers by value; none if the model values states.</summary>
    public ImmutableArray<string> Actions => [.. Plan.Basis.Actions.All];

    /// <summary>How many transitions it has learned from, whatever their weights.</summary>
    public long Steps => State.Totals.Steps;

    /// <summary>How many episodes they were in.</summary>
    public long Episodes => State.Totals.Episodes;

    /// <summary>The mean return of those logs: the one number that a model has to beat.</summary>
    public double Constant => State.Totals.MeanReturn;

    /// <summary>The estimate θ, one block for each action. With linear features, a value is the prior mean plus φᵀθ.</summary>
    public ImmutableArray<double> Mean => [.. State.Solution.Parameters.All];

    /// <summary>What each entry of <see cref="Mean"/> multiplies.</summary>
    public ImmutableArray<string> ParameterNames => [.. Plan.Basis.ParameterNames()];

    internal ModelContent Content { get; }

    internal FitState State => Content.State;

    private FitPlan Plan => State.Plan;

    /// <summary>
    /// Fits logs of any length in bounded memory. Several are read in parallel, and the result does not depend on the number of
    /// threads.
    /// </summary>
    public static FittedModel Fit(FitOptions options, params IReadOnlyList<TransitionLog> logs)
    {
        options.ThrowIfInvalid();
        return new(MemoryFits.Fit(options, logs));
    }

    /// <summary><see cref="Fit"/>, with its <see cref="KtdException"/> returned instead of thrown.</summary>
    public static Fin<FittedModel> TryFit(FitOptions options, params IReadOnlyList<TransitionLog> logs) =>
        Fail.Catch(() => Fit(options, logs));

    /// <summary>
    /// The model of all the models' episodes, with the prior counted once. They need the same linear features and settings
    /// (see <see cref="Refit"/>), no process noise, and a least-squares learner. Tables may hold different states.
    /// </summary>
    public static FittedModel Merge(params IReadOnlyList<FittedModel> models)
    {
        ModelContent[] parts = [.. models.Select(model => model.Content)];
        return new(LogHistories.Merged(parts, Merger.Merge(parts)));
    }

    /// <summary><see cref="Merge"/>, with its <see cref="KtdException"/> returned instead of thrown.</summary>
    public static Fin<FittedModel> TryMerge(params IReadOnlyList<FittedModel> models) => Fail.Catch(() => Merge(models));

    /// <summary>
    /// Goes on learning with the same settings. If the last log stopped in mid-episode and the first of these starts in that
    /// state, the episode carries on. Records with times that it has learned before are left out. A table grows to take new states.
    /// </summary>
    public FittedModel Resume(params IReadOnlyList<TransitionLog> logs) =>
        new(LogHistories.Noting(Suiting(logs), Content.History, watched =>
            new FitLogs(watched, Options, Content).Fit(opened => FitPasses.Resume(Content, opened)))
            .Warn(MemoryFits.OfResuming(Content, logs)));

    /// <summary>Fits other logs from the prior, with this model's features, scaling and settings, for a later merge.</summary>
    public FittedModel Refit(params IReadOnlyList<TransitionLog> logs) =>
        new(LogHistories.Noting(Suiting(logs), null, watched =>
            new FitLogs(watched, Options, Content, isShard: true).Fit(opened => FitPasses.Refit(Content, opened))));

    /// <summary>This model with these <see cref="Notes"/> in place of its own.</summary>
    public FittedModel WithNotes(IEnumerable<KeyValuePair<string, string>> notes)
    {
        KeyValuePair<string, string>[] all = [.. notes];
        return all.All(note => note is { Key: not null, Value: not null })
            ? new(Content.WithNotes(all))
            : throw Fail.Input($"A note needs a name and a text.");
    }

    /// <summary>The value of a state, or of an action in it. For a model with actions, no action stands for the best one.</summary>
    public Prediction Predict(Observation state, string? action = null) => state.NumberCells.Length == Memory?.Plan.Width
        ? throw Fail.Dimension($"The model needs a state's past too. Use PredictLast, or extend the state with the model's Memory.")
        : answers.For(state, action);

    /// <summary>Compares the predictions with the returns that followed, in one pass. Use logs that are new to the model.</summary>
    public Evaluation Evaluate(params IReadOnlyList<TransitionLog> logs)
    {
        using var opened = new FitLogs(Suiting(logs), Options, Content);
        return new Evaluator(answers.Predictor, Constant).Run(opened.Prepared, state => Predict(state), opened.Warnings());
    }

    /// <summary>Refits these settings to ever more of a bounded sample of the logs, and scores each fit on its last fifth.</summary>
    public ImmutableArray<CurvePoint> LearningCurve(params IReadOnlyList<TransitionLog> logs)
    {
        var settings = Planner.ProfileFor(Options, Plan.Schema) with { MostStates = 0 };
        using var opened = new FitLogs(Suiting(logs), Options, Content);
        var profile = opened.Prepared.Profile(settings);
        return [.. Functional.LearningCurve.Of(answers.Predictor.Model, profile.Sample.WithNoise(Plan.NoiseVariance), points: 8)];
    }

    /// <summary>Which terms and columns matter, in words. Null unless the features are <see cref="FeatureSpec.Terms()"/>.</summary>
    public Explanation? Explain() => Plan.Basis.Terms is null ? null : new(Plan.Basis, State.Solution.Parameters.All, Plan.PriorMean);

    /// <summary>
    /// The learner's own covariance of θ, as a new array: for LSTD, the symmetric part of its matrix C. Null for a learner that
    /// keeps none.
    /// </summary>
    public double[,]? Covariance() => State.Solution.Covariance();

    /// <inheritdoc/>
    public bool Equals(FittedModel? other) => Content == other?.Content;

    /// <inheritdoc/>
    public override bool Equals(object? obj) => Equals(obj as FittedModel);

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(Steps, Constant);

    /// <summary>Compares by value.</summary>
    public static bool operator ==(FittedModel? left, FittedModel? right) => Equals(left, right);

    /// <summary>Compares by value.</summary>
    public static bool operator !=(FittedModel? left, FittedModel? right) => !Equals(left, right);

    /// <inheritdoc/>
    public override string ToString() =>
        FormattableString.Invariant($"FittedModel {{ {Options.Algorithm.Name()}, {Options.Features}, Steps = {Steps} }}");

    private IReadOnlyList<TransitionLog> Suiting(IReadOnlyList<TransitionLog> logs) => LogHistories.Suiting(Content, logs);
}
