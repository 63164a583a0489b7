using System.Collections.Immutable;
using System.Runtime.InteropServices;

namespace Ktd.Functional;

/// <summary>How each part of a row is read from a caller's record.</summary>
internal sealed record RecordParts<TRecord>
{
    public ImmutableArray<Column> Columns { get; init; } = [];

    public ImmutableArray<Func<TRecord, double>> Numbers { get; init; } = [];

    public ImmutableArray<Func<TRecord, string?>> Texts { get; init; } = [];

    public Func<TRecord, double>? Time { get; init; }

    public Func<TRecord, double>? Reward { get; init; }

    public Func<TRecord, bool>? Terminated { get; init; }

    public Func<TRecord, string>? Action { get; init; }

    public Func<TRecord, double>? Weight { get; init; }

    public Func<TRecord, int>? Tenure { get; init; }

    public int? TenureCell { get; init; }

    public Timing Timing { get; init; } = Timing.None;

    /// <summary>Whether the end of the periods was given as a date, if one was given.</summary>
    public bool? EndsOnDate { get; init; }

    public RowLog Rows(IEnumerable<TRecord> records, Func<TRecord, string> name, Scratch scratch)
    {
        if (EndsOnDate is { } isDate && isDate != Timing.HasDates)
        {
            throw Fail.Setting($"The periods' end must be of the same kind as the records' times: a date for dates, a number for numbers.");
        }

        if (Timing.Every is not null && Action is not null)
        {
            throw Fail.Setting($"A period of events has no one action.");
        }

        var schema = Columns.IsEmpty && Timing.Every is not null ? null : new Schema(Columns);
        var rows = CheckedRows.Of(records, "Record", schema, record => RowOf(record, name(record)));
        var rules = new EpisodeRules { HasNames = true, HasActions = Action is not null, MayStayOpen = false };
        return new([.. Columns], rows, new(rules, Timing) { TenureCell = TenureCell, Scratch = scratch });
    }

    public Observation StateOf(TRecord record)
    {
        var numbers = new double[Numbers.Length];
        for (var i = 0; i < numbers.Length; i++)
        {
            numbers[i] = Numbers[i](record);
        }

        var texts = new string[Texts.Length];
        for (var i = 0; i < texts.Length; i++)
        {
            // A missing name is null.
            texts[i] = Texts[i](record)!;
        }

        return new(ImmutableCollectionsMarshal.AsImmutableArray(numbers), ImmutableCollectionsMarshal.AsImmutableArray(texts));
    }

    private LogRow RowOf(TRecord record, string episode)
    {
        var row = new LogRow
        {
            Episode = episode,
            State = StateOf(record),
            Time = Time?.Invoke(record) ?? 0,
            Reward = Reward?.Invoke(record) ?? 0,
            Flag = Terminated?.Invoke(record) == true ? Ending.Terminated : Ending.Continuing,
            Action = Action is null ? ActionNames.None : Action(record),
            Weight = Weight?.Invoke(record),
            Count = Tenure?.Invoke(record) ?? 0,
        };
        if (row.Count is < 0 or > Tenures.Longest)
        {
            throw Fail.Input($"The tenure is {row.Count}; it must be from 0 to {Tenures.Longest:N0} periods.");
        }

        // A tenure's periods all have the reward, so there a NaN is left to be refused.
        row.Kind = double.IsNaN(row.Reward) && Tenure is null ? RowKind.Final : RowKind.Step;
        row.HasAction = Action is not null && (row.HasReward || row.Action is not null);
        return row.Weight == 0 ? row with { Kind = RowKind.Skipped } : row;
    }
}
