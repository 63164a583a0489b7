using System.Runtime.ExceptionServices;

namespace Ktd.Functional;

/// <summary>
/// One fold on several threads. They take turns to read a batch, sum their batches side by side, and spill them into the
/// totals in order. A plain fold cuts its batches at the same places, so the bits are the same.
/// </summary>
internal sealed class ParallelFold<TInput>(SummaryEngine<TInput> engine, IEnumerator<TInput> inputs, int threads)
    where TInput : ITransition
{
    private readonly List<Task> helpers = [];

    // Guarded by the reading lock.
    private readonly Lock reading = new();
    private readonly SummaryWorker<TInput> scout = engine.CreateWorker();
    private long read;
    private bool exhausted;

    // Guarded by the turn's monitor, or by holding the turn.
    private readonly object turn = new();
    private long summed;
    private Totals? totals;
    private bool sawOwnVariance;
    private Summary? result;
    private ExceptionDispatchInfo? failure;

    public Summary Run()
    {
        scout.Accumulator.IsMuted = true;
        Work();

        // Reading has stopped, so no more helpers can start.
        Task.WaitAll(helpers);
        failure?.Throw();
        return result ?? throw Fail.Input($"The features refused a transition once and took it another time. They must be pure.");
    }

    private void Work()
    {
        try
        {
            var worker = engine.CreateWorker();
            var batch = new List<TInput>();
            while (Read(batch) is var (start, episode, readFailure))
            {
                worker.Accumulator.Start(episode);
                var (count, cause) = Sum(worker, batch, 0, start);
                worker.Accumulator.Flush();
                if (AwaitTurn(start))
                {
                    Finish(worker.Accumulator, start + count, count == engine.BatchLength, cause, readFailure);
                }
            }
        }
        catch (Exception unexpected)
        {
            Stop(unexpected);
        }
    }

    /// <summary>Where the batch starts, in the stream and in its episode, and what cut it short. Null when none is left.</summary>
    private (long Start, OpenEpisode? Episode, Exception? Failure)? Read(List<TInput> batch)
    {
        lock (reading)
        {
            if (exhausted)
            {
                return null;
            }

            var (start, episode) = (read, scout.Accumulator.FreezeEpisode());
            batch.Clear();

            // Whatever is thrown from here on ends the reading.
            exhausted = true;
            try
            {
                while (batch.Count < engine.BatchLength && inputs.MoveNext())
                {
                    batch.Add(inputs.Current);
                }
            }
            catch (Exception readFailure)
            {
                return (start, episode, readFailure);
            }

            read += batch.Count;
            exhausted = batch.Count < engine.BatchLength || !Scout(batch, start);
            if (!exhausted && helpers.Count < threads - 1)
            {
                helpers.Add(Task.Factory.StartNew(Work, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default));
            }

            return (start, episode, null);
        }
    }

    /// <summary>Follows the batch's last episode without summing, so that the next need not wait. False at a bad transition.</summary>
    private bool Scout(List<TInput> batch, long start)
    {
        var first = engine.Settings.Lambda > 0 ? batch.FindLastIndex(input => input.EndsEpisode) + 1 : batch.Count - 1;
        if (first > 0)
        {
            scout.Accumulator.Start(episode: null);
        }

        return Sum(scout, batch, first, start).Cause is null;
    }

    /// <summary>Returns the position of the first transition that was not summed, and why.</summary>
    private static (int Count, Exception? Cause) Sum(SummaryWorker<TInput> worker, List<TInput> batch, int first, long start)
    {
        for (var i = first; i < batch.Count; i++)
        {
            try
            {
                worker.Prepare(batch[i]);
            }
            catch (Exception cause) when (cause is not (OperationCanceledException or OutOfMemoryException))
            {
                return (i, cause);
            }

            worker.Commit(start + i);
        }

        return (batch.Count, null);
    }

    /// <summary>False if the fold failed before this batch.</summary>
    private bool AwaitTurn(long start)
    {
        lock (turn)
        {
            while (summed != start && failure is null)
            {
                Monitor.Wait(turn);
            }

            return failure is null;
        }
    }

    private void Finish(Accumulator accumulator, long steps, bool isWhole, Exception? cause, Exception? readFailure)
    {
        sawOwnVariance |= accumulator.SawOwnVariance;
        if (isWhole)
        {
            accumulator.SpillInto(totals ??= new(engine.Settings));
            lock (turn)
            {
                summed = steps;
                Monitor.PulseAll(turn);
            }

            return;
        }

        result = steps == 0 ? Summary.Empty : new(engine.Settings, steps, sawOwnVariance, totals, accumulator.Freeze());
        if ((cause is null ? readFailure : new FoldException<Summary>(steps, result, cause)) is { } first)
        {
            Stop(first);
        }
    }

    private void Stop(Exception reason)
    {
        lock (turn)
        {
            failure ??= ExceptionDispatchInfo.Capture(reason);
            Monitor.PulseAll(turn);
        }

        lock (reading)
        {
            exhausted = true;
        }
    }
}
