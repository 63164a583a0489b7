namespace Ktd.Functional;

/// <summary>An episode, or a stretch of a long one.</summary>
/// <param name="Log">Which log it is from.</param>
/// <param name="Index">How many stretches come before it there.</param>
/// <param name="Steps">Its transitions.</param>
internal sealed record Stretch(int Log, long Index, LoggedStep[] Steps);

/// <summary>
/// Keeps the stretches of lowest rank that fit its capacity. A rank depends only on the seed and the stretch's place, so
/// threads may offer stretches in any order. With process noise the latest rank first, since only they are remembered.
/// </summary>
internal sealed class Reservoir(int capacity, long seed, bool keepsLatest)
{
    private readonly PriorityQueue<Stretch, double> kept = new();
    private readonly RandomSource random = RandomSource.FromSeed(seed);
    private readonly Lock gate = new();
    private double cutoff = double.PositiveInfinity;
    private long steps;

    /// <summary>The most transitions to hold: fewer if the states are wide.</summary>
    public static int CapacityFor(Schema schema) => Math.Clamp(4_000_000 / schema.Columns.Count, 2000, 100_000);

    public bool Wants(int log, long index) => Rank(log, index) < Volatile.Read(ref cutoff);

    public void Offer(Stretch stretch)
    {
        lock (gate)
        {
            if (!Wants(stretch.Log, stretch.Index))
            {
                return;
            }

            kept.Enqueue(stretch, -Rank(stretch.Log, stretch.Index));
            steps += stretch.Steps.Length;
            while (steps > capacity && kept.TryDequeue(out var dropped, out var priority))
            {
                steps -= dropped.Steps.Length;
                Volatile.Write(ref cutoff, -priority);
            }
        }
    }

    /// <summary>The kept transitions in the order of the logs, with the episode cut wherever a stretch is missing.</summary>
    public LoggedStep[] Join()
    {
        Stretch[] stretches = [.. kept.UnorderedItems.Select(item => item.Element).OrderBy(stretch => (stretch.Log, stretch.Index))];
        var joined = new LoggedStep[steps];
        var filled = 0;
        for (var i = 0; i < stretches.Length; i++)
        {
            var (log, index, part) = stretches[i];
            part.CopyTo(joined, filled);
            filled += part.Length;
            if (i + 1 == stretches.Length || stretches[i + 1].Log != log || stretches[i + 1].Index != index + 1)
            {
                joined[filled - 1] = TransitionLog.Closed(joined[filled - 1]);
            }
        }

        return joined;
    }

    private double Rank(int log, long index) =>
        keepsLatest ? -((log * 1e11) + index) : random.Fork(((long)log << 40) + index).NextDouble().Value;
}
