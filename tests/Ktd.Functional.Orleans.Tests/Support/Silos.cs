using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using Orleans.Configuration;
using Orleans.Storage;
using Orleans.TestingHost;

namespace Ktd.Functional.Orleans.Tests;

internal static class Silos
{
    /// <summary>Silos in this process, which talk through memory and keep their states in that storage.</summary>
    public static async Task<InProcessTestCluster> Start(short count, FaultyStorage storage, Action<ISiloBuilder> addReducers)
    {
        var builder = new InProcessTestClusterBuilder(count);
        builder.Options.ConfigureFileLogging = false;
        builder.ConfigureHost(host => host.Logging.ClearProviders());
        builder.ConfigureClient(client => client.Configure<ClientMessagingOptions>(Impatient));
        builder.ConfigureSilo((_, silo) =>
        {
            IGrainStorage Storage(IServiceProvider services) => storage.For(services.GetRequiredService<IGrainStorageSerializer>());
            silo.Services.AddKeyedSingleton("Default", (services, _) => Storage(services));
            silo.Services.AddSingleton(services => services.GetRequiredKeyedService<IGrainStorage>("Default"));
            silo.Configure<ClusterMembershipOptions>(membership => membership.ProbeTimeout = TimeSpan.FromSeconds(2));
            addReducers(silo);
        });
        var cluster = builder.Build();
        await cluster.DeployAsync();
        return cluster;
    }

    private static void Impatient(ClientMessagingOptions messaging) => messaging.ResponseTimeout = TimeSpan.FromSeconds(15);
}
