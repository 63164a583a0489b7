using System.Globalization;
using System.Numerics;

namespace Ktd.Functional;

/// <summary>Starts to describe a program's own records, so that a sequence of them is a log.</summary>
public static class RecordLayout
{
    /// <summary>Records of one key are one episode, such as a customer's. Keys are told apart by their text.</summary>
    public static RecordLayout<TRecord, TKey> Keyed<TRecord, TKey>(Func<TRecord, TKey> key)
        where TKey : notnull => new(key, new());
}

/// <summary>
/// Which part of a record is its key, time, reward, ending and state. Immutable: each method returns a new layout. The records
/// may come in any order if they have times, and otherwise each key's in the order in which they happened.
/// </summary>
public sealed class RecordLayout<TRecord, TKey>
    where TKey : notnull
{
    private readonly Func<TRecord, TKey> key;
    private readonly RecordParts<TRecord> parts;

    internal RecordLayout(Func<TRecord, TKey> key, RecordParts<TRecord> parts)
    {
        this.key = key;
        this.parts = parts;
    }

    /// <summary>Orders each key's records by a number.</summary>
    public RecordLayout<TRecord, TKey> Time(Func<TRecord, double> time) => WithTime(time, hasDates: false);

    /// <summary>Orders each key's records by a date and time, whatever its kind.</summary>
    public RecordLayout<TRecord, TKey> Time(Func<TRecord, DateTime> time) =>
        WithTime(record => Dates.Seconds(time(record)), hasDates: true);

    /// <summary>Orders each key's records by an instant. Days and months are those of UTC.</summary>
    public RecordLayout<TRecord, TKey> Time(Func<TRecord, DateTimeOffset> time) => Time(record => time(record).UtcDateTime);

    /// <summary>Orders each key's records by a day.</summary>
    public RecordLayout<TRecord, TKey> Time(Func<TRecord, DateOnly> time) => Time(record => time(record).ToDateTime(TimeOnly.MinValue));

    /// <summary>What was earned from the record's state. NaN marks a last observation that earned nothing of its own.</summary>
    public RecordLayout<TRecord, TKey> Reward<TNumber>(Func<TRecord, TNumber> reward)
        where TNumber : INumberBase<TNumber> => With(parts with { Reward = record => double.CreateTruncating(reward(record)) });

    /// <summary>Whether nothing follows the record, as when a customer leaves. An episode that stops without it goes on unseen.</summary>
    public RecordLayout<TRecord, TKey> Terminated(Func<TRecord, bool> terminated) => With(parts with { Terminated = terminated });

    /// <summary>What was done in the record's state, for an algorithm that values actions.</summary>
    public RecordLayout<TRecord, TKey> Action(Func<TRecord, string> action) => With(parts with { Action = action });

    /// <summary>Adds a column of numbers to the state.</summary>
    public RecordLayout<TRecord, TKey> State<TNumber>(string name, Func<TRecord, TNumber> number)
        where TNumber : INumberBase<TNumber> => WithNumber(name, record => double.CreateTruncating(number(record)));

    /// <summary>Adds a column of numbers, some of which are missing, to the state.</summary>
    public RecordLayout<TRecord, TKey> State(string name, Func<TRecord, double?> number) =>
        WithNumber(name, record => number(record) ?? double.NaN);

    /// <summary>Adds a column of names to the state. Null is a missing name.</summary>
    public RecordLayout<TRecord, TKey> State(string name, Func<TRecord, string?> text) =>
        With(parts with { Columns = parts.Columns.Add(new(name, ColumnKind.Text)), Texts = parts.Texts.Add(text) });

    /// <summary>How many like it a record stands for.</summary>
    public RecordLayout<TRecord, TKey> Weight(Func<TRecord, double> weight) => With(parts with { Weight = weight });

    /// <summary>
    /// Each record is a whole episode that has lasted this many periods, each with the record's reward and state. Its ending
    /// belongs to the last of them. Given a name, the periods so far are also a column of the state.
    /// </summary>
    public RecordLayout<TRecord, TKey> Tenure(Func<TRecord, int> periods, string? name = null)
    {
        var layout = name is null ? this : State(name, periods);
        var cell = name is null ? default(int?) : parts.Numbers.Length;
        return With(layout.parts with { Tenure = periods, TenureCell = cell, Timing = parts.Timing with { HasTenure = true } });
    }

    /// <summary>γ is per this much time, so a step is discounted by γ to the power of the time that it took.</summary>
    public RecordLayout<TRecord, TKey> Per(TimeLength length) => With(parts with { Timing = parts.Timing with { Per = length } });

    /// <summary>The records are events, which are summed into periods. A period without one earns 0, and γ is per period.</summary>
    public RecordLayout<TRecord, TKey> Every(TimeLength length) => With(parts with { Timing = parts.Timing with { Every = length } });

    /// <summary>Every episode's periods run to the end of this day, in place of the latest time of all the records.</summary>
    public RecordLayout<TRecord, TKey> Until(DateOnly day) =>
        WithUntil(Dates.Seconds(day.ToDateTime(TimeOnly.MinValue)) + Dates.Day, isDate: true);

    /// <summary>Every episode's periods run to this instant, which is left out.</summary>
    public RecordLayout<TRecord, TKey> Until(DateTimeOffset instant) => WithUntil(Dates.Seconds(instant.UtcDateTime), isDate: true);

    /// <summary>Every episode's periods run to this number, which is included.</summary>
    public RecordLayout<TRecord, TKey> Until(double time) => WithUntil(Require.Finite(time, "last time"), isDate: false);

    /// <summary>The log of these records, which are read once and then kept in a compact form.</summary>
    /// <param name="records">The records.</param>
    /// <param name="scratch">
    /// For more records than memory holds: an empty stream that can be written, read and sought, such as a temporary file. Dispose
    /// of it when you are done with the log.
    /// </param>
    public TransitionLog Log(IEnumerable<TRecord> records, Stream? scratch = null)
    {
        if (scratch is { CanRead: false } or { CanWrite: false } or { CanSeek: false })
        {
            throw Fail.Setting($"The scratch stream must allow reading, writing and seeking.");
        }

        return parts.Reward is null
            ? throw Fail.Setting($"The layout names no reward. For the steps that remain, let every record earn 1.")
            : TransitionLog.Of(parts.Rows(records, record => NameOf(key(record)), scratch is null ? Scratch.InMemory : new(() => scratch)));
    }

    /// <summary>A record's own state, to predict from.</summary>
    public Observation StateOf(TRecord record) => parts.StateOf(record);

    /// <summary>The latest row of each key. Periods run to the layout's end, or else to the one that the model remembers.</summary>
    internal IEnumerable<(TKey Key, LogRow Row)> LastRows(IEnumerable<TRecord> records, Schema schema, Timing model, Recall? recall)
    {
        var keys = new Dictionary<string, TKey>();
        var timing = parts.Timing with { Until = parts.Timing.Until ?? model.Until };
        model.RequireSameStep(timing, "the layout");
        var log = (parts with { Timing = timing }).Rows(records, Name, Scratch.InMemory);
        if (parts.Reward is null && recall is { Memory.Plan.Rewards: not PastRewards.None })
        {
            throw Fail.Setting($"The model remembers past rewards, but the layout names no reward.");
        }

        if (TransitionLog.Of(log).Remembering(recall).Schema is var own && own != schema)
        {
            throw Fail.Input($"The state columns of the layout are [{own}], but those of the model are [{schema}].");
        }

        return log.LastRows(new(), recall).Select(row => (keys[row.Episode ?? ""], row));

        string Name(TRecord record)
        {
            var value = key(record);
            var name = NameOf(value);
            return keys.TryAdd(name, value) || EqualityComparer<TKey>.Default.Equals(keys[name], value)
                ? name
                : throw Fail.Input($"Two different keys are both written '{name}'.");
        }
    }

    private static string NameOf(TKey value)
    {
        var name = value switch
        {
            null => throw Fail.Input($"The key is missing."),
            DateTime or DateTimeOffset => ((IFormattable)value).ToString("O", CultureInfo.InvariantCulture),
            IFormattable formattable => formattable.ToString(null, CultureInfo.InvariantCulture),
            _ => value.ToString(),
        };
        return name is not null && (value is string or IFormattable || name != value.GetType().ToString())
            ? name
            : throw Fail.Setting($"A key of type {value.GetType().Name} has no text of its own. Use a number, a string or a tuple.");
    }

    private RecordLayout<TRecord, TKey> With(RecordParts<TRecord> changed) => new(key, changed);

    private RecordLayout<TRecord, TKey> WithTime(Func<TRecord, double> time, bool hasDates) =>
        With(parts with { Time = time, Timing = parts.Timing with { HasTime = true, HasDates = hasDates } });

    private RecordLayout<TRecord, TKey> WithUntil(double end, bool isDate) =>
        With(parts with { Timing = parts.Timing with { Until = end }, EndsOnDate = isDate });

    private RecordLayout<TRecord, TKey> WithNumber(string name, Func<TRecord, double> number) =>
        With(parts with { Columns = parts.Columns.Add(new(name)), Numbers = parts.Numbers.Add(number) });
}
