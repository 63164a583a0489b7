using Examples.Service;
using Ktd.Functional.Environments;

namespace Ktd.Functional.Orleans.Tests;

/// <summary>Seeded months for many shops, in which each shop's customers overlap. Any process can make the same again.</summary>
internal sealed record Traffic(int ShopCount, int MonthsPerShop, int BatchSize)
{
    private const int MaxAttempts = 100;

    private static readonly Subscription Business = new();

    public static string NameOf(int shop) => $"shop-{shop}";

    public Month[] MonthsOf(int shop)
    {
        var table = Business.MonthlyTable(RandomSource.FromSeed(shop), customers: MonthsPerShop, months: 12);
        var months = table.OrderBy(row => row.Month).Select(row => new Month($"c{row.Id}", row.Customer.Plan, row.Revenue, row.Churned));
        return [.. months.Take(MonthsPerShop)];
    }

    /// <summary>Sends each batch until it is acknowledged, and every fifth once more, as if the acknowledgement had been lost.</summary>
    /// <param name="send">Sends one batch to a shop. The last argument counts the failed attempts at it.</param>
    /// <param name="atHalfway">Runs once, while batches are in flight.</param>
    public async Task<(int Failures, int Repeats)> Send(Func<string, BatchId, Month[], int, Task<Receipt>> send, Func<Task> atHalfway)
    {
        var (failures, repeats, acknowledged) = (0, 0, 0);
        var half = ShopCount * MonthsPerShop / BatchSize / 2;
        await Parallel.ForAsync(0, ShopCount, new ParallelOptions { MaxDegreeOfParallelism = 32 }, async (shop, _) =>
        {
            foreach (var (index, batch) in MonthsOf(shop).Chunk(BatchSize).Index())
            {
                for (var copies = (shop + index) % 5 == 0 ? 2 : 1; copies > 0; copies--)
                {
                    var receipt = await UntilAcknowledged(attempt => send(NameOf(shop), new("traffic", index + 1), batch, attempt));
                    Interlocked.Add(ref repeats, receipt.IsRepeat ? 1 : 0);
                }

                if (Interlocked.Increment(ref acknowledged) == half)
                {
                    await atHalfway();
                }
            }
        });
        return (failures, repeats);

        async Task<Receipt> UntilAcknowledged(Func<int, Task<Receipt>> attemptOnce)
        {
            for (var attempt = 0; ; attempt++)
            {
                try
                {
                    return await attemptOnce(attempt);
                }
                catch (Exception failure) when (failure is not KtdException && attempt < MaxAttempts)
                {
                    Interlocked.Increment(ref failures);
                    await Task.Delay(Math.Min(20 * attempt, 500));
                }
            }
        }
    }

    /// <summary>The shops whose checkpoint is not that of a local fold, byte for byte.</summary>
    public async Task<List<string>> Mismatches(Func<string, Task<byte[]>> checkpointOf)
    {
        var learner = Shops.Hosted.Reducer;
        var checkpointer = learner.Checkpointer();
        var mismatches = new List<string>();
        for (var shop = 0; shop < ShopCount; shop++)
        {
            var stored = await checkpointOf(NameOf(shop));
            if (!stored.SequenceEqual(checkpointer.Save(learner.Fold(MonthsOf(shop)))))
            {
                mismatches.Add(NameOf(shop));
            }
        }

        return mismatches;
    }
}
