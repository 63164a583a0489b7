using System.Collections.Immutable;

namespace Ktd.Functional;

/// <summary>
/// A stream of transitions between states with named columns, for <see cref="FittedModel"/>. Each episode's transitions
/// come together and in order. The stream may be read from its start several times, on any thread, so it must give the
/// same transitions each time. An episode counts as truncated wherever a state is not the previous next state.
/// </summary>
public sealed class TransitionLog
{
    internal const string NoAction = ActionNames.None;

    internal TransitionLog(Schema schema, bool hasActions, Timing timing, Opener open)
    {
        Schema = schema;
        HasActions = hasActions;
        Timing = timing;
        Open = open;
    }

    /// <summary>Starts a pass, which reports its counts if it gets to the end.</summary>
    internal delegate IEnumerator<LoggedStep> Opener(LogRequest request, Action<PassCounts> finished);

    /// <summary>The columns of a state.</summary>
    public ImmutableArray<Column> Columns => [.. Schema.Columns.All];

    /// <summary>Whether the transitions say what was done.</summary>
    public bool HasActions { get; }

    internal Schema Schema { get; }

    internal Timing Timing { get; }

    internal Opener Open { get; }

    /// <summary>A log without actions.</summary>
    public static TransitionLog Of(IEnumerable<Column> columns, IEnumerable<Transition<Observation>> transitions) =>
        transitions is PairedSteps<TimeStep<Observation>, Transition<Observation>> paired
            ? OfPaired(new(columns), paired.Steps.Select(step => step.WithAction(NoAction)), hasActions: false)
            : OfTransitions(new(columns), transitions.Select(step => step.WithAction(NoAction)), hasActions: false);

    /// <summary>A log with actions, which are names. A missing next action is taken from the following transition.</summary>
    public static TransitionLog Of(IEnumerable<Column> columns, IEnumerable<Transition<Observation, string>> transitions) =>
        transitions is PairedSteps<TimeStep<Observation, string>, LoggedStep> paired
            ? OfPaired(new(columns), paired.Steps, hasActions: true)
            : OfTransitions(new(columns), transitions, hasActions: true);

    /// <summary>A log whose states are numbers, in columns state_0, state_1 and so on. It reads one transition now.</summary>
    public static TransitionLog Of(IEnumerable<Transition<double[]>> transitions)
    {
        static IEnumerable<Column> Numbered(int width) =>
            Enumerable.Range(0, width).Select(i => new Column(FormattableString.Invariant($"state_{i}")));

        if (transitions is PairedSteps<TimeStep<double[]>, Transition<double[]>> paired)
        {
            var rows = new Peeked<TimeStep<double[]>>(paired.Steps);
            var observed = rows.Select(step => new TimeStep<Observation>(Observation.Of(step.State), step.Reward, step.Ending));
            return Of(Numbered(rows.First is { } row ? row.State?.Length ?? 0 : 1), observed.ToTransitions());
        }

        var steps = new Peeked<Transition<double[]>>(transitions);
        var width = steps.First is { } first ? first.State?.Length ?? 0 : 1;
        return Of(Numbered(width), steps.Select(step => step.Map(state => Observation.Of(state))));
    }

    /// <summary>A log whose states are names, in one column called state.</summary>
    public static TransitionLog Of(IEnumerable<Transition<string>> transitions)
    {
        var observed = transitions is PairedSteps<TimeStep<string>, Transition<string>> paired
            ? paired.Steps.Select(step => new TimeStep<Observation>(Observation.Of(step.State), step.Reward, step.Ending)).ToTransitions()
            : transitions.Select(step => step.Map(state => Observation.Of(state)));
        return Of([new("state", ColumnKind.Text)], observed);
    }

    /// <summary>
    /// A log of steps whose next states are in the steps that follow. A record's last step counts whether it terminated or
    /// was truncated. A last observation that earned nothing of its own has a reward of NaN.
    /// </summary>
    public static TransitionLog OfSteps(IEnumerable<Column> columns, IEnumerable<TimeStep<Observation>> steps) =>
        OfSteps(new Schema(columns), steps.Select(step => step.WithAction(NoAction)), hasActions: false);

    /// <inheritdoc cref="OfSteps(IEnumerable{Column}, IEnumerable{TimeStep{Observation}})"/>
    public static TransitionLog OfSteps(IEnumerable<Column> columns, IEnumerable<TimeStep<Observation, string>> steps) =>
        OfSteps(new Schema(columns), steps, hasActions: true);

    internal static TransitionLog Of(RowLog rows) => new(new(rows.Columns), rows.Rules.HasActions, rows.Timing, rows.Open);

    /// <summary>The checked transitions of each log.</summary>
    /// <param name="logs">The logs.</param>
    /// <param name="actionsNeededBy">The name of the algorithm, if it values actions.</param>
    /// <param name="discount">γ.</param>
    /// <param name="schema">The model's columns. Without a model, the logs must have the first one's.</param>
    internal static LogReading[] Read(IReadOnlyList<TransitionLog> logs, string? actionsNeededBy, double discount, Schema? schema = null)
    {
        Require.AtLeast(logs.Count, 1, "number of logs");
        var owner = schema is null ? "log 1" : "the model";
        var expected = schema ?? logs[0].Schema;
        var readings = new LogReading[logs.Count];
        foreach (var (i, log) in logs.Index())
        {
            var name = logs.Count == 1 ? "the log" : FormattableString.Invariant($"log {i + 1}");
            if (log.Schema != expected)
            {
                throw Fail.Input($"The state columns of {name} are [{log.Schema}], but those of {owner} are [{expected}].");
            }

            logs[0].Timing.RequireSameStep(log.Timing, name);
            if (actionsNeededBy is not null && !log.HasActions)
            {
                throw Fail.Input($"The algorithm {actionsNeededBy} values actions, but {name} has none.");
            }

            readings[i] = new(log, new(name, actionsNeededBy is not null, discount));
        }

        return readings;
    }

    /// <summary>Whether one state follows on from another, allowing for a log that rounds its two copies differently.</summary>
    internal static bool Joins(Observation next, Observation state) =>
        next.Equals(state)
        || (next.TextCells.AsSpan().SequenceEqual(state.TextCells) && next.NumberCells.Length == state.NumberCells.Length
            && next.NumberCells.Zip(state.NumberCells, AreNear).All(near => near));

    /// <summary>Leaves out the transitions that SARSA cannot use, and cuts the episode before each.</summary>
    internal static IEnumerable<LoggedStep> WithNextActions(IEnumerable<LoggedStep> steps)
    {
        LoggedStep? held = null;
        foreach (var step in steps)
        {
            var isUsable = step.HasNextAction || step.Ending == Ending.Terminated;
            if (held is { } previous)
            {
                yield return isUsable ? previous : Closed(previous);
            }

            held = isUsable ? step : null;
        }

        if (held is { } last)
        {
            yield return last;
        }
    }

    internal static LoggedStep Closed(in LoggedStep step) => step.EndsEpisode ? step : step with { Ending = Ending.Truncated };

    /// <summary>This log without any rows that were learned before. The observer is told the counts of each whole pass.</summary>
    internal TransitionLog Watched(History? learned, Action<PassCounts> observer)
    {
        var comparable = learned is not null && learned.Timing.PlacesLike(Timing) ? learned : null;
        return new(Schema, HasActions, Timing, (request, finished) =>
            Open(request with { Learned = comparable ?? request.Learned }, finished + observer));
    }

    /// <summary>This log with its states extended by a memory, whose columns replace any that stand in for a state.</summary>
    internal TransitionLog Remembering(Recall? recall)
    {
        if (recall is null)
        {
            return this;
        }

        var own = Schema.Columns.All[..^Timing.AddedColumns];
        string[] numbers = [.. Schema.NumberNames.All.SkipLast(Timing.AddedColumns)];
        var plan = recall.Memory.Plan;
        if (numbers.Length != plan.Width)
        {
            throw Fail.Input($"The state columns [{Schema}] have {numbers.Length} of numbers, but the memory is for {plan.Width}.");
        }

        var extended = new Schema([.. own, .. plan.Names(numbers).Select(name => new Column(name))]);
        var timing = Timing with { AddedColumns = plan.Added };
        return new(extended, HasActions, timing, (request, finished) => Open(request with { Recall = recall }, finished));
    }

    /// <summary>The log's first transitions.</summary>
    internal TransitionLog Take(int count) =>
        new(Schema, HasActions, Timing, (request, _) => new LogReading(this, request).Take(count).GetEnumerator());

    // A whole difference is a count or an identifier that moved on, and no rounding.
    private static bool AreNear(double x, double y) => x.Equals(y) || (Math.Abs(x - y) <= 1e-6 * Math.Abs(x) && !double.IsInteger(x - y));

    private static TransitionLog OfTransitions(Schema schema, IEnumerable<LoggedStep> steps, bool hasActions) =>
        new(schema, hasActions, Timing.None, (request, finished) => new TransitionCursor(steps.GetEnumerator(), schema, request, finished));

    /// <summary>
    /// The steps behind paired transitions. Pairing ignores a truncated step's reward, so a program may have put 0 there. Such steps
    /// only supply a next state, until one that earned something shows that their rewards are real.
    /// </summary>
    private static TransitionLog OfPaired(Schema schema, IEnumerable<TimeStep<Observation, string>> steps, bool hasActions)
    {
        IEnumerable<TimeStep<Observation, string>> WithoutPlaceholders()
        {
            var areReal = false;
            foreach (var step in steps)
            {
                var isLast = step.Ending == Ending.Truncated;
                areReal |= isLast && Math.Abs(step.Reward) > 0;
                yield return isLast && !areReal ? step with { Reward = double.NaN } : step;
            }
        }

        return OfSteps(schema, WithoutPlaceholders(), hasActions);
    }

    private static TransitionLog OfSteps(Schema schema, IEnumerable<TimeStep<Observation, string>> steps, bool hasActions)
    {
        var rows = CheckedRows.Of(steps, "Step", schema, step =>
            step.ToRow(double.IsNaN(step.Reward) ? RowKind.Final : RowKind.Step) with { HasAction = hasActions });
        return Of(new RowLog(schema.Columns.All, rows, new(new() { HasActions = hasActions }, Timing.None) { IsGrouped = true }));
    }
}
