using System.Runtime.ExceptionServices;

namespace Ktd.Functional;

internal static class InParallel
{
    private const int MaxAtOnce = 8;

    /// <summary>
    /// Works on a few items at a time, so that few results are held at once. Results, and the first failure, come in the
    /// order of the items, so nothing depends on the number of threads.
    /// </summary>
    public static IEnumerable<TResult> Map<TItem, TResult>(IEnumerable<TItem> items, Func<TItem, TResult> work)
    {
        foreach (var batch in items.Chunk(Math.Min(Environment.ProcessorCount, MaxAtOnce)))
        {
            var outcomes = new (TResult Result, ExceptionDispatchInfo? Failure)[batch.Length];
            Parallel.For(0, batch.Length, i =>
            {
                try
                {
                    outcomes[i].Result = work(batch[i]);
                }
                catch (Exception failure)
                {
                    outcomes[i].Failure = ExceptionDispatchInfo.Capture(failure);
                }
            });

            foreach (var (result, failure) in outcomes)
            {
                failure?.Throw();
                yield return result;
            }
        }
    }
}
