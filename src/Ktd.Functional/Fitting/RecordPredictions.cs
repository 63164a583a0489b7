namespace Ktd.Functional;

/// <summary>Predictions from a program's own records.</summary>
public static class RecordPredictions
{
    /// <summary>
    /// Each key's value at its latest record. For events in periods, it is the value at the start of the period after the last,
    /// and 0 for an episode that has terminated.
    /// </summary>
    public static IReadOnlyDictionary<TKey, Prediction> PredictLast<TRecord, TKey>(
        this FittedModel model, RecordLayout<TRecord, TKey> layout, IEnumerable<TRecord> records)
        where TKey : notnull
    {
        var rows = layout.LastRows(records, model.Content.Imputation().Given, model.Content.History.Timing, model.Content.Recall());
        return rows.ToDictionary(last => last.Key, last => model.PredictAt(last.Row));
    }

    /// <summary>The value of an episode's latest row.</summary>
    internal static Prediction PredictAt(this FittedModel model, in LogRow row)
    {
        if (model.Content.History.Timing.Every is not null && row.Flag == Ending.Terminated)
        {
            return new() { Value = 0, Std = 0, Lower = 0, Upper = 0 };
        }

        return model.Predict(row.State, row.HasAction && !model.Actions.IsEmpty ? row.Action : null);
    }
}
