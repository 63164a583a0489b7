global using LoggedStep = Ktd.Functional.Transition<Ktd.Functional.Observation, string>;
using System.Collections.Immutable;

namespace Ktd.Functional;

/// <summary>
/// A stream of transitions between states with named columns, for <see cref="FittedModel"/>. Each episode's transitions
/// come together and in order. The stream may be read from its start several times, on any thread, so it must give the
/// same transitions each time. An episode counts as truncated wherever a state is not the previous next state.
/// </summary>
public sealed class TransitionLog
{
    internal const string NoAction = "";

    private readonly Func<System.Collections.IEnumerator> open;

    private TransitionLog(IEnumerable<Column> columns, Func<System.Collections.IEnumerator> open, bool hasActions) =>
        (Schema, this.open, HasActions) = (new(columns), open, hasActions);

    /// <summary>The columns of a state.</summary>
    public ImmutableArray<Column> Columns => [.. Schema.Columns.All];

    /// <summary>Whether the transitions say what was done.</summary>
    public bool HasActions { get; }

    internal Schema Schema { get; }

    /// <summary>A log without actions.</summary>
    public static TransitionLog Of(IEnumerable<Column> columns, IEnumerable<Transition<Observation>> transitions) =>
        new(columns, transitions.GetEnumerator, false);

    /// <summary>A log with actions, which are names. A missing next action is taken from the following transition.</summary>
    public static TransitionLog Of(IEnumerable<Column> columns, IEnumerable<Transition<Observation, string>> transitions) =>
        new(columns, transitions.GetEnumerator, true);

    /// <summary>A log whose states are numbers, in columns state_0, state_1 and so on. It reads the first transition now, to count them.</summary>
    public static TransitionLog Of(IEnumerable<Transition<double[]>> transitions) =>
        Of(
            Enumerable.Range(0, transitions.Select(step => step.State?.Length ?? 0).FirstOrDefault(1))
                .Select(i => new Column(FormattableString.Invariant($"state_{i}"))),
            Convert(transitions, state => Observation.Of(state)));

    /// <summary>A log whose states are names, in one column called state.</summary>
    public static TransitionLog Of(IEnumerable<Transition<string>> transitions) =>
        Of([new("state", ColumnKind.Text)], Convert(transitions, state => Observation.Of(state)));

    /// <summary>The checked transitions of each log. They share one schema, which is the first log's unless it is given.</summary>
    internal static IEnumerable<LoggedStep>[] Read(IReadOnlyList<TransitionLog> logs, Algorithm algorithm, Schema? schema = null)
    {
        Require.AtLeast(logs.Count, 1, "number of logs");
        return [.. logs.Select((log, i) =>
        {
            var name = logs.Count == 1 ? "the log" : FormattableString.Invariant($"log {i + 1}");
            if (log.Schema != (schema ?? logs[0].Schema))
            {
                throw Fail.Input(
                    $"The state columns of {name} are [{log.Schema}], but those of {(schema is null ? "log 1" : "the model")} are [{schema ?? logs[0].Schema}].");
            }

            return log.HasActions || !algorithm.UsesActions()
                ? StepCursor.Sequence(() => new CheckingCursor(log.open(), log.Schema, name, algorithm.UsesActions()))
                : throw Fail.Input($"The algorithm {algorithm.Name()} values actions, but {name} has none.");
        })];
    }

    /// <summary>Whether one state follows on from another, allowing for a log that rounds its two copies differently.</summary>
    internal static bool Joins(Observation next, Observation state) =>
        next.Equals(state)
        || (next.TextCells.AsSpan().SequenceEqual(state.TextCells)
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

    // Whole numbers are counts or identifiers, which no one rounds.
    private static bool AreNear(double x, double y) => double.IsInteger(x) && double.IsInteger(y) ? x == y : Math.Abs(x - y) <= 1e-6 * Math.Abs(x);

    private static IEnumerable<Transition<Observation>> Convert<TState>(
        IEnumerable<Transition<TState>> transitions, Func<TState, Observation> convert) =>
        transitions.Select(step => step.Map(convert));
}
