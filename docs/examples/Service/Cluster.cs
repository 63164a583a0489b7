using System.Net;
using Orleans.Configuration;
using StackExchange.Redis;

namespace Examples.Service;

/// <summary>Where the silos find each other and keep their states: one silo on SQLite, unless the configuration names a Redis.</summary>
public static class Cluster
{
    public static ISiloBuilder UseClusterFrom(this ISiloBuilder silo, IConfiguration settings)
    {
        var siloPort = settings.GetValue("SiloPort", 11111);
        if (settings["Redis"] is { } redis)
        {
            var address = IPAddress.Parse(settings["SiloAddress"] ?? "127.0.0.1");
            silo.ConfigureEndpoints(address, siloPort, gatewayPort: 0);
            silo.UseRedisClustering(redis);
            silo.AddRedisGrainStorageAsDefault(storage => storage.ConfigurationOptions = ConfigurationOptions.Parse(redis));
            silo.Configure<ClusterMembershipOptions>(settings.GetSection("Membership"));
        }
        else
        {
            silo.UseLocalhostClustering(siloPort, gatewayPort: 0);
            silo.AddSqliteStorage(settings["Sqlite"] ?? "shops.db");
        }

        return silo.Configure<ClusterOptions>(cluster => cluster.ClusterId = cluster.ServiceId = "shops");
    }
}
