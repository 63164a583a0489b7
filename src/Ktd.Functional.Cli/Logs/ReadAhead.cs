using System.Collections.Concurrent;

namespace Ktd.Functional.Cli;

/// <summary>Parses rows on a thread of its own, a few batches ahead, so that parsing and learning overlap.</summary>
internal static class ReadAhead
{
    private const int BatchesAhead = 8;

    /// <summary>The rows of a new parser, and then its failure, if it has one.</summary>
    public static IEnumerable<LogRow> Of(Func<RowParser> open, int batchLength)
    {
        using var batches = new BlockingCollection<ArraySegment<LogRow>>(BatchesAhead);
        using var abandoned = new CancellationTokenSource();
        void Read() => Fill(open, batchLength, batches, abandoned.Token);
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

    // A row is parsed where it will wait, since it is large enough that copying it shows.
    private static void Fill(
        Func<RowParser> open, int batchLength, BlockingCollection<ArraySegment<LogRow>> batches, CancellationToken abandoned)
    {
        var batch = new LogRow[batchLength];
        var count = 0;
        try
        {
            using var parser = open();
            while (parser.Read(out batch[count]))
            {
                if (++count == batchLength)
                {
                    batches.Add(batch, abandoned);
                    batch = new LogRow[batchLength];
                    count = 0;
                }
            }
        }
        finally
        {
            batches.Add(new(batch, 0, count), abandoned);
            batches.CompleteAdding();
        }
    }
}
