using System.Collections.Immutable;
using LanguageExt;

namespace Ktd.Functional;

/// <summary>
/// A value function that was fitted to logs, with its features, settings and calibrated intervals. Immutable, compared by
/// value, and safe to share between threads. Its snapshot holds all of it. Failures are <see cref="KtdException"/>s.
/// </summary>
public sealed class FittedModel : IEquatable<FittedModel>, ISavable
{
    private readonly Valuer valuer;
    private readonly Lazy<Reference> reference;

    internal FittedModel(
        Learned learned, IEnumerable<Choice> choices, IEnumerable<FitWarning> warnings, IEnumerable<KeyValuePair<string, string>> notes)
    {
        (Learned, Choices, Warnings, Notes) = (learned, [.. choices], [.. warnings], notes.ToImmutableSortedDictionary(StringComparer.Ordinal));
        (valuer, reference) = (new(new(learned.Blueprint), learned.State, learned.Parameters.All), new(() => new(learned.Calibration)));
    }

    /// <summary>The settings, with the algorithm named and none left open. Those that the algorithm does not have are null.</summary>
    public FitOptions Options => valuer.Options;

    /// <summary>The settings as flags that repeat the fit, each with its reason.</summary>
    public ImmutableArray<Choice> Choices { get; }

    /// <summary>The warnings of the fit, resume or merge that made this model.</summary>
    public ImmutableArray<FitWarning> Warnings { get; }

    /// <summary>Your own text, which is saved with the model and passed on to those that are made from it.</summary>
    public ImmutableSortedDictionary<string, string> Notes { get; }

    /// <summary>The columns of a state.</summary>
    public ImmutableArray<Column> Columns => [.. Basis.Schema.Columns.All];

    /// <summary>The actions in ascending order, numbers by value; none if the model values states.</summary>
    public ImmutableArray<string> Actions => [.. Basis.Actions.All];

    /// <summary>How many transitions it has learned from.</summary>
    public long Steps => Learned.Steps;

    /// <summary>How many episodes they were in.</summary>
    public long Episodes => Learned.Episodes;

    /// <summary>The mean return of those logs: the one number that a model has to beat.</summary>
    public double Constant => Learned.Constant;

    /// <summary>The estimate θ, one block for each action. With linear features, a value is the prior mean plus φᵀθ.</summary>
    public ImmutableArray<double> Mean => [.. Learned.Parameters.All];

    /// <summary>What each entry of <see cref="Mean"/> multiplies.</summary>
    public ImmutableArray<string> ParameterNames => [.. Basis.ParameterNames()];

    internal Learned Learned { get; }

    private Basis Basis => Learned.Blueprint.Basis;

    /// <summary>
    /// Fits logs of any length in bounded memory. Several are read in parallel, and the result does not depend on the number of
    /// threads.
    /// </summary>
    public static FittedModel Fit(FitOptions options, params IReadOnlyList<TransitionLog> logs)
    {
        var (learned, choices, warnings) = Fitter.Fit(options, logs);
        return new(learned, choices, warnings, []);
    }

    /// <summary><see cref="Fit"/>, with its <see cref="KtdException"/> returned instead of thrown.</summary>
    public static Fin<FittedModel> TryFit(FitOptions options, params IReadOnlyList<TransitionLog> logs) => Fail.Catch(() => Fit(options, logs));

    /// <summary>
    /// The model of all the models' episodes, with the prior counted once. They need the same linear features and settings
    /// (see <see cref="Refit"/>), no process noise, and a least-squares learner. Tables may hold different states.
    /// </summary>
    public static FittedModel Merge(params IReadOnlyList<FittedModel> models)
    {
        Learned[] parts = [.. models.Select(model => model.Learned)];
        return new(Merger.Merge(parts), models[0].Choices, Merger.Warnings(parts), models[0].Notes);
    }

    /// <summary><see cref="Merge"/>, with its <see cref="KtdException"/> returned instead of thrown.</summary>
    public static Fin<FittedModel> TryMerge(params IReadOnlyList<FittedModel> models) => Fail.Catch(() => Merge(models));

    /// <summary>
    /// Goes on learning with the same settings. If the last log stopped in mid-episode and the first of these starts in that
    /// state, the episode carries on. A table grows to take new states.
    /// </summary>
    public FittedModel Resume(params IReadOnlyList<TransitionLog> logs) => Successor(Fitter.Resume(Learned, logs));

    /// <summary>Fits other logs from the prior, with this model's features, scaling and settings, so that the results can be merged.</summary>
    public FittedModel Refit(params IReadOnlyList<TransitionLog> logs) => Successor(Fitter.Refit(Learned, logs));

    /// <summary>This model with these <see cref="Notes"/> in place of its own.</summary>
    public FittedModel WithNotes(IEnumerable<KeyValuePair<string, string>> notes) =>
        new(Learned, Choices, Warnings, notes.Select(note =>
            note is { Key: not null, Value: not null } ? note : throw Fail.Input($"A note needs a name and a text.")));

    /// <summary>The value of a state, or of an action in it. For a model with actions, no action stands for the best one.</summary>
    public Prediction Predict(Observation state, string? action = null)
    {
        Basis.Schema.Check(state, "state");
        var best = valuer.BestAction(state);
        action = action is null ? best
            : best is null ? throw Fail.Input($"The action '{action}' was given, but {Options.Algorithm.Name()} values states alone.")
            : Schema.ActionName(action);
        var value = valuer.Value(state, action);
        var (error, lower, upper) = reference.Value.Around(value, state, action);

        // What has no parameter is as uncertain as a parameter that has no data.
        string[] unknown = [.. Basis.Unknown(state)];
        var unlearned = Basis.Spec.Family is FeatureFamily.Constant or FeatureFamily.Mlp ? 0 : unknown.Length * Options.PriorVariance;
        string[] untried = action is not null && reference.Value.IsUntried(state, action) ? [$"The action '{action}' in this state"] : [];
        return new()
        {
            Value = value,
            Std = valuer.Variance(state, action) + unlearned is { } variance ? Math.Sqrt(variance) : error,
            Lower = lower,
            Upper = upper,
            BestAction = best,
            WarningItems = unknown.Concat(untried).Select(Unseen).Concat(Outside(state)).ToArray(),
        };
    }

    /// <summary>Compares the predictions with the returns that followed, in one pass. Use logs that the model has not learned from.</summary>
    public Evaluation Evaluate(params IReadOnlyList<TransitionLog> logs) =>
        new Evaluator(valuer, Constant).Run(TransitionLog.Read(logs, Options.Algorithm, Basis.Schema), state => Predict(state));

    /// <summary>Refits these settings to ever more of a bounded sample of the logs, and scores each fit on the sample's last fifth.</summary>
    public ImmutableArray<CurvePoint> LearningCurve(params IReadOnlyList<TransitionLog> logs)
    {
        var survey = Survey.Of(Basis.Schema, Options, TransitionLog.Read(logs, Options.Algorithm, Basis.Schema), countsStates: false);
        return [.. Holdout.Curve(valuer.Trainer, survey.Sample, points: 8)];
    }

    /// <summary>
    /// The learner's own covariance of θ, as a new array: for LSTD, the symmetric part of its matrix C. Null for a learner that
    /// keeps none.
    /// </summary>
    public double[,]? Covariance() => Learned.State switch
    {
        KalmanState kalman => kalman.Belief.Covariance(),
        LstdState lstd => SymmetricPart(lstd.Inverse, lstd.Theta.Length),
        _ => null,
    };

    /// <inheritdoc/>
    public bool Equals(FittedModel? other) =>
        other is not null && Learned == other.Learned && Choices.SequenceEqual(other.Choices)
            && Warnings.SequenceEqual(other.Warnings) && Notes.SequenceEqual(other.Notes);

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

    private static double[,] SymmetricPart(double[] rows, int size)
    {
        var symmetric = new double[size, size];
        for (var i = 0; i < rows.Length; i++)
        {
            var (row, column) = Math.DivRem(i, size);
            symmetric[row, column] = (rows[i] + rows[(column * size) + row]) / 2;
        }

        return symmetric;
    }

    private FittedModel Successor((Learned Learned, FitWarning[] Warnings) fit) => new(fit.Learned, Choices, fit.Warnings, Notes);

    private FitWarning Unseen(string what) =>
        FitWarning.Of(WarningKind.Unseen, $"{what} was never seen{(Options.MinCount > 1 ? ", or too rarely" : "")}, so the model knows nothing of it.");

    /// <summary>Fresh data often passes the old extremes by a little, so a hundredth of the range is allowed.</summary>
    private IEnumerable<FitWarning> Outside(Observation state) =>
        from column in Enumerable.Range(0, Learned.Ranges.Count)
        let range = Learned.Ranges[column]
        let number = state.NumberCells[column]
        where Math.Max(range.Min - number, number - range.Max) > 0.01 * (range.Max - range.Min)
        select FitWarning.Of(
            WarningKind.OutsideData, $"Column '{Basis.Schema.NumberNames[column]}' is {number:G6}, outside the data, where it ran from {range.Min:G6} to {range.Max:G6}.");
}
