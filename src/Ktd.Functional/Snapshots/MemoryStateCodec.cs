using static Ktd.Functional.ModelParts;

namespace Ktd.Functional;

/// <summary>The age, the active steps, the recency and the mean reward, and then the weight and the mean of each running mean.</summary>
internal sealed class MemoryStateCodec : ISnapshotCodec<MemoryState>
{
    public ushort Kind => 72;

    public string Description => "an episode's memory";

    public void Write(BinaryWriter writer, MemoryState state)
    {
        var (age, count, recency, meanReward) = state.Activity;
        Array.ForEach([age, count, recency], writer.Write);
        writer.Write(meanReward);
        WriteList(writer, state.Means.All, mean => Array.ForEach([mean.Weight, mean.Mean], writer.Write));
    }

    public MemoryState Read(SnapshotReader reader)
    {
        var activity = new Activity(reader.Count(), reader.Count(), reader.Count(), reader.Number());
        var means = ReadList(reader, () => new RunningMean(reader.Number(), reader.Number()));
        Expect(activity.Recency <= activity.Age - activity.Count, "it counts more steps than its age");
        Expect(Array.TrueForAll(means, mean => mean.Weight >= 0), "a running mean has a negative weight");
        return new(activity, means);
    }
}
