namespace Ktd.Functional.Orleans.Tests;

public class ManualTests
{
    [Fact]
    public async Task The_manuals_example_learns_a_value()
    {
        var learner = Learner.XktdV(Features.Tabular(["trial", "paid"]), new() { Discount = 1, PriorVariance = 1e4 });
        var hosted = HostedReducer.Create("values", learner);
        void Configure(ISiloBuilder silo) => silo.AddReducer(hosted);

        await using var cluster = await Silos.Start(1, new(), Configure);
        var grains = cluster.Client;

        var shop = grains.GetReducer(hosted, "shop-1");
        await shop.AddAsync(new BatchId("billing", 1), [new("trial", 0, "paid"), new("paid", 60, "gone", Ending.Terminated)]);
        var value = learner.Value((await shop.ReadAsync()).State, "trial");

        Assert.Equal(60, value, 0.01);
    }
}
