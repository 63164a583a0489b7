using System.Collections.Concurrent;

namespace Ktd.Functional.Cli;

/// <summary>Runs a sequence on a thread of its own, a few batches ahead, so that parsing and learning overlap.</summary>
internal static class ReadAhead
{
    private const int BatchesAhead = 8;

    /// <summary>The same items, and the same failure after them.</summary>
    public static IEnumerable<T> Of<T>(IEnumerable<T> source, int batchLength)
    {
        using var batches = new BlockingCollection<List<T>>(BatchesAhead);
        using var abandoned = new CancellationTokenSource();
        void Read() => Fill(source, batchLength, batches, abandoned.Token);
        var reading = Task.Factory.StartNew(Read, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        try
        {
            foreach (var batch in batches.GetConsumingEnumerable())
            {
                for (var i = 0; i < batch.Count; i++)
                {
                    yield return batch[i];
                }
            }

            reading.GetAwaiter().GetResult();
        }
        finally
        {
            // The thread must let go of its file before the caller does. A failure beyond what the caller took is no concern of its.
            abandoned.Cancel();
            Task.WaitAny(reading);
        }
    }

    private static void Fill<T>(IEnumerable<T> source, int batchLength, BlockingCollection<List<T>> batches, CancellationToken abandoned)
    {
        var batch = new List<T>(batchLength);
        try
        {
            foreach (var item in source)
            {
                batch.Add(item);
                if (batch.Count == batchLength)
                {
                    batches.Add(batch, abandoned);
                    batch = new(batchLength);
                }
            }
        }
        finally
        {
            batches.Add(batch, abandoned);
            batches.CompleteAdding();
        }
    }
}
