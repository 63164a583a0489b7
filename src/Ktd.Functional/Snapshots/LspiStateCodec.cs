using System.Collections.Immutable;

namespace Ktd.Functional;

/// <summary>The settings and the samples, oldest first. The fit follows from them, and is made again.</summary>
/// <param name="isGeneral">Whether a sample has room for a discount, a weight and several next states.</param>
internal sealed class LspiStateCodec(bool isGeneral = false) : ISnapshotCodec<LspiState>
{
    public ushort Kind => isGeneral ? (ushort)32 : (ushort)11;

    public string Description => "LSPI's state";

    public bool CanWrite(LspiState state) => isGeneral || state.Samples.All(IsPlain);

    public void Write(BinaryWriter writer, LspiState state)
    {
        var (dimension, options, maxIterations) = state.Settings;
        writer.Write(dimension);
        KalmanStateCodec.WriteNumbers(writer, [options.Discount, options.PriorVariance, options.NoiseVariance]);
        writer.Write((long)maxIterations);
        writer.Write(state.Steps);
        foreach (var sample in state.Samples.Reverse())
        {
            // A variance is never zero, so zero stands for none.
            KalmanStateCodec.WriteNumbers(writer, [sample.Reward, sample.Own.NoiseVariance.Value ?? 0]);
            if (isGeneral)
            {
                WriteGeneral(writer, sample);
            }
            else
            {
                StoredFeaturesCodec.Write(writer, [sample.Here, .. sample.Outcomes.SelectMany(outcome => outcome.Candidates)]);
            }
        }
    }

    public LspiState Read(SnapshotReader reader)
    {
        var dimension = reader.Dimension(ModelSize.Max);
        var options = new LstdOptions { Discount = reader.Number(), PriorVariance = reader.Positive(), NoiseVariance = reader.Positive() };
        var (maxIterations, steps) = (reader.Count(), reader.Count());
        if (options.Discount is < 0 or > 1 || maxIterations is < 1 or > int.MaxValue)
        {
            throw SnapshotReader.Malformed("its settings are out of range");
        }

        var samples = ImmutableStack<LspiSample>.Empty;
        for (var i = 0L; i < steps; i++)
        {
            samples = samples.Push(ReadSample(reader, dimension));
        }

        return new(new(dimension, options, (int)maxIterations), samples, steps);
    }

    private static bool IsPlain(LspiSample sample) =>
        sample is { Own: { Discount.Value: null, Weight.Value: null }, Outcomes: [] or [{ Probability: 1 }] };

    /// <summary>A negative discount or weight stands for none.</summary>
    private static void WriteGeneral(BinaryWriter writer, LspiSample sample)
    {
        StoredFeaturesCodec.Write(writer, [sample.Here]);
        KalmanStateCodec.WriteNumbers(writer, [sample.Own.Discount.Value ?? -1, sample.Own.Weight.Value ?? -1]);
        writer.Write((long)sample.Outcomes.Length);
        foreach (var (probability, candidates) in sample.Outcomes)
        {
            writer.Write(probability);
            StoredFeaturesCodec.Write(writer, candidates);
        }
    }

    private static LspiSample ReadGeneral(SnapshotReader reader, int dimension, LspiSample sample)
    {
        var (discount, weight) = (reader.Number(), reader.Number());
        var outcomes = new List<LspiOutcome>();
        for (var left = reader.Count(); left > 0; left--)
        {
            outcomes.Add(new(reader.Number(), StoredFeaturesCodec.Read(reader, dimension)));
        }

        if (discount > 1 || weight == 0 || sample.Outcomes.Length > 0 || outcomes.Exists(outcome => outcome.Candidates.Length == 0))
        {
            throw SnapshotReader.Malformed("a transition's discount, weight or next states are out of range");
        }

        var own = sample.Own with { Discount = new(discount < 0 ? null : discount), Weight = new(weight < 0 ? null : weight) };
        return sample with { Own = own, Outcomes = [.. outcomes] };
    }

    private LspiSample ReadSample(SnapshotReader reader, int dimension)
    {
        var (reward, variance) = (reader.Number(), reader.Number());
        var vectors = StoredFeaturesCodec.Read(reader, dimension);
        if (variance < 0 || vectors.Length == 0)
        {
            throw SnapshotReader.Malformed("a transition has a negative variance or no features");
        }

        var own = new OwnTerms { NoiseVariance = new(variance > 0 ? variance : null) };
        var sample = new LspiSample(vectors[0], reward, own, vectors.Length > 1 ? [new(1, vectors[1..])] : []);
        return isGeneral ? ReadGeneral(reader, dimension, sample) : sample;
    }
}
