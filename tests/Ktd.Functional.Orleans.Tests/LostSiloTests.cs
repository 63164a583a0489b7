using Examples.Service;

namespace Ktd.Functional.Orleans.Tests;

/// <summary>The story of verify-cluster.sh, within one process.</summary>
public class LostSiloTests
{
    [Fact]
    public async Task Every_key_equals_a_local_fold_after_retries_a_killed_silo_and_a_restart()
    {
        var traffic = new Traffic(ShopCount: 100, MonthsPerShop: 100, BatchSize: 10);
        var storage = new FaultyStorage();
        var writes = 0;
        storage.AfterWrite = _ => Assert.False(++writes % 37 == 0, "The reply from storage was lost.");

        await using (var cluster = await Silos.Start(2, storage, silo => silo.AddReducer(Shops.Hosted)))
        {
            var (failures, repeats) = await traffic.Send(
                (shop, id, months, _) => cluster.Client.GetReducer(Shops.Hosted, shop).AddAsync(id, months),
                atHalfway: () => cluster.KillSiloAsync(cluster.Silos[1]));

            Assert.Single(cluster.GetActiveSilos());
            Assert.True(failures > 0 && repeats > 0, $"{failures} failures and {repeats} repeats");
        }

        await using var restarted = await Silos.Start(2, storage, silo => silo.AddReducer(Shops.Hosted));
        var checkpointer = Shops.Hosted.Reducer.Checkpointer();
        async Task<byte[]> CheckpointOf(string shop)
        {
            var stored = await restarted.Client.GetReducer(Shops.Hosted, shop).ReadAsync();
            return checkpointer.Save(stored.State);
        }

        Assert.Empty(await traffic.Mismatches(CheckpointOf));
        Assert.Equal(5, (await (traffic with { ShopCount = 5, MonthsPerShop = 99 }).Mismatches(CheckpointOf)).Count);
    }
}
