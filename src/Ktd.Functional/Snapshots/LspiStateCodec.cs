using System.Collections.Immutable;

namespace Ktd.Functional;

/// <summary>The settings and the samples, oldest first. The fit follows from them, and is made again.</summary>
internal sealed class LspiStateCodec : ISnapshotCodec<LspiState>
{
    public ushort Kind => 11;

    public string Description => "LSPI's state";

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
            KalmanStateCodec.WriteNumbers(writer, [sample.Reward, sample.NoiseVariance ?? 0]);
            StoredFeaturesCodec.Write(writer, [sample.Here, .. sample.Candidates]);
        }
    }

    public LspiState Read(SnapshotReader reader)
    {
        var dimension = reader.Dimension();
        var options = new LstdOptions { Discount = reader.Number(), PriorVariance = reader.Positive(), NoiseVariance = reader.Positive() };
        var (maxIterations, steps) = (reader.Count(), reader.Count());
        if (options.Discount is < 0 or > 1 || maxIterations is < 1 or > int.MaxValue)
        {
            throw SnapshotReader.Malformed("its settings are out of range");
        }

        var samples = ImmutableStack<LspiSample>.Empty;
        for (var i = 0L; i < steps; i++)
        {
            var (reward, variance, vectors) = (reader.Number(), reader.Number(), StoredFeaturesCodec.Read(reader, dimension));
            samples = variance >= 0 && vectors.Length > 0
                ? samples.Push(new(vectors[0], reward, variance > 0 ? variance : null, vectors[1..]))
                : throw SnapshotReader.Malformed("a transition has a negative variance or no features");
        }

        return new(new(dimension, options, (int)maxIterations), samples, steps);
    }
}
