namespace Ktd.Functional.Cli;

internal static class ModelHistory
{
    extension(FittedModel model)
    {
        public History History => History.None;

        public Prediction PredictAt(in LogRow row) => model.Predict(row.State, row.HasAction ? row.Action : null);
    }
}
