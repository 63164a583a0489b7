namespace Ktd.Functional.FSharp

open System
open System.Collections.Generic
open System.IO
open Ktd.Functional

/// Lengths of time: the calendar's for dates, and plain numbers for times that are numbers.
[<RequireQualifiedAccess>]
module TimeLength =
    /// One second.
    let second: TimeLength = TimeLength.Second

    /// 60 seconds.
    let minute: TimeLength = TimeLength.Minute

    /// 60 minutes.
    let hour: TimeLength = TimeLength.Hour

    /// 24 hours.
    let day: TimeLength = TimeLength.Day

    /// 7 days.
    let week: TimeLength = TimeLength.Week

    /// A month of the calendar.
    let month: TimeLength = TimeLength.Month

    /// Three months of the calendar.
    let quarter: TimeLength = TimeLength.Quarter

    /// A year of the calendar.
    let year: TimeLength = TimeLength.Year

    /// A length for times that are plain numbers.
    let ofNumber (length: float) : TimeLength = TimeLength.Of length

    /// This many of a length.
    let times (count: int) (length: TimeLength) : TimeLength = length.Times count

/// Your own records as a log: name their key, time, reward, ending and state.
[<RequireQualifiedAccess>]
module RecordLayout =
    /// Records of one key are one episode, such as a customer's.
    let keyed (key: 'Record -> 'Key) : RecordLayout<'Record, 'Key> = RecordLayout.Keyed(Func<'Record, 'Key> key)

    /// Orders each key's records by a number.
    let time (read: 'Record -> float) (layout: RecordLayout<'Record, 'Key>) : RecordLayout<'Record, 'Key> =
        layout.Time(Func<'Record, float> read)

    /// Orders each key's records by a day.
    let date (read: 'Record -> DateOnly) (layout: RecordLayout<'Record, 'Key>) : RecordLayout<'Record, 'Key> =
        layout.Time(Func<'Record, DateOnly> read)

    /// Orders each key's records by a date and time.
    let dateTime (read: 'Record -> DateTime) (layout: RecordLayout<'Record, 'Key>) : RecordLayout<'Record, 'Key> =
        layout.Time(Func<'Record, DateTime> read)

    /// Orders each key's records by an instant. Days and months are those of UTC.
    let instant (read: 'Record -> DateTimeOffset) (layout: RecordLayout<'Record, 'Key>) : RecordLayout<'Record, 'Key> =
        layout.Time(Func<'Record, DateTimeOffset> read)

    /// What was earned from the record's state.
    let reward (read: 'Record -> float) (layout: RecordLayout<'Record, 'Key>) : RecordLayout<'Record, 'Key> =
        layout.Reward(Func<'Record, float> read)

    /// Whether nothing follows the record, as when a customer leaves.
    let terminated (read: 'Record -> bool) (layout: RecordLayout<'Record, 'Key>) : RecordLayout<'Record, 'Key> =
        layout.Terminated(Func<'Record, bool> read)

    /// What was done in the record's state.
    let action (read: 'Record -> string) (layout: RecordLayout<'Record, 'Key>) : RecordLayout<'Record, 'Key> =
        layout.Action(Func<'Record, string> read)

    /// Adds a column of numbers to the state.
    let number
        (name: string)
        (read: 'Record -> float)
        (layout: RecordLayout<'Record, 'Key>)
        : RecordLayout<'Record, 'Key> =
        layout.State<float>(name, Func<'Record, float> read)

    /// Adds a column of numbers, some of which are missing, to the state.
    let optionalNumber
        (name: string)
        (read: 'Record -> float option)
        (layout: RecordLayout<'Record, 'Key>)
        : RecordLayout<'Record, 'Key> =
        layout.State(name, Func<'Record, Nullable<float>>(read >> Option.toNullable))

    /// Adds a column of names to the state.
    let text
        (name: string)
        (read: 'Record -> string)
        (layout: RecordLayout<'Record, 'Key>)
        : RecordLayout<'Record, 'Key> =
        layout.State(name, text = Func<'Record, string> read)

    /// Adds a column of names, some of which are missing, to the state.
    let optionalText
        (name: string)
        (read: 'Record -> string option)
        (layout: RecordLayout<'Record, 'Key>)
        : RecordLayout<'Record, 'Key> =
        text name (read >> Option.toObj) layout

    /// How many like it a record stands for.
    let weight (read: 'Record -> float) (layout: RecordLayout<'Record, 'Key>) : RecordLayout<'Record, 'Key> =
        layout.Weight(Func<'Record, float> read)

    /// Each record is a whole episode that has lasted this many periods. With a name, the periods so far are in the state.
    let tenure
        (name: string option)
        (read: 'Record -> int)
        (layout: RecordLayout<'Record, 'Key>)
        : RecordLayout<'Record, 'Key> =
        layout.Tenure(Func<'Record, int> read, Option.toObj name)

    /// γ is per this much time, so a step is discounted by the time that it took.
    let per (length: TimeLength) (layout: RecordLayout<'Record, 'Key>) : RecordLayout<'Record, 'Key> = layout.Per length

    /// The records are events, which are summed into periods. γ is per period.
    let every (length: TimeLength) (layout: RecordLayout<'Record, 'Key>) : RecordLayout<'Record, 'Key> =
        layout.Every length

    /// The periods run to this number, which is included.
    let until (last: float) (layout: RecordLayout<'Record, 'Key>) : RecordLayout<'Record, 'Key> = layout.Until last

    /// The periods run to the end of this day.
    let untilDate (day: DateOnly) (layout: RecordLayout<'Record, 'Key>) : RecordLayout<'Record, 'Key> = layout.Until day

    /// The periods run to this instant, which is left out.
    let untilInstant (finish: DateTimeOffset) (layout: RecordLayout<'Record, 'Key>) : RecordLayout<'Record, 'Key> =
        layout.Until finish

    /// The log of these records, which may come in any order if they have times.
    let log (layout: RecordLayout<'Record, 'Key>) (records: seq<'Record>) : TransitionLog = layout.Log records

    /// The log of more records than memory holds. They wait in the stream, which is yours to dispose of.
    let logThrough (scratch: Stream) (layout: RecordLayout<'Record, 'Key>) (records: seq<'Record>) : TransitionLog =
        layout.Log(records, scratch)

    /// A record's own state, to predict from.
    let stateOf (layout: RecordLayout<'Record, 'Key>) (record: 'Record) : Observation = layout.StateOf record

    /// Each key's value at its latest record; for periods, at the start of the one after the last.
    let predictLast
        (model: FittedModel)
        (layout: RecordLayout<'Record, 'Key>)
        (records: seq<'Record>)
        : IReadOnlyDictionary<'Key, Prediction> =
        RecordPredictions.PredictLast(model, layout, records)
