using System.Diagnostics.Metrics;

namespace Ktd.Functional.Orleans;

/// <summary>A silo's counts and innovations, tagged by reducer. Keys are no tag, since there may be millions.</summary>
internal sealed class BatchMetrics
{
    private readonly Counter<long> batches;
    private readonly Counter<long> inputs;
    private readonly Histogram<double> errors;
    private readonly Histogram<double> normalisedSquares;

    public BatchMetrics(IMeterFactory meters)
    {
        var meter = meters.Create("Ktd.Functional.Orleans");
        batches = meter.CreateCounter<long>("ktd.batches", "{batch}", "Batches, by outcome: stored, repeated or refused.");
        inputs = meter.CreateCounter<long>("ktd.inputs", "{input}", "Inputs that were learned and stored.");
        errors = meter.CreateHistogram<double>("ktd.innovation", description: "Each batch's mean innovation. It leaves 0 under drift.");
        normalisedSquares = meter.CreateHistogram<double>(
            "ktd.innovation.normalised_square", description: "Each batch's mean of error²/variance. Near 1, the noise settings fit.");
    }

    public void Stored(string reducer, int count, BatchInnovations? innovations)
    {
        batches.Add(1, Tag(reducer), new("outcome", "stored"));
        inputs.Add(count, Tag(reducer));
        if (innovations is { } means)
        {
            errors.Record(means.MeanError, Tag(reducer));
            normalisedSquares.Record(means.MeanNormalisedSquare, Tag(reducer));
        }
    }

    public void Repeated(string reducer) => batches.Add(1, Tag(reducer), new("outcome", "repeated"));

    public void Refused(string reducer) => batches.Add(1, Tag(reducer), new("outcome", "refused"));

    private static KeyValuePair<string, object?> Tag(string reducer) => new("reducer", reducer);
}
