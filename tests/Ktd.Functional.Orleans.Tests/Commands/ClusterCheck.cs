using System.Diagnostics;
using System.Net;
using System.Net.Http.Json;
using Examples.Service;

namespace Ktd.Functional.Orleans.Tests;

/// <summary>The two halves of verify-cluster.sh that talk to the example service.</summary>
internal static class ClusterCheck
{
    private static readonly Traffic Traffic = new(ShopCount: 1000, MonthsPerShop: 100, BatchSize: 10);
    private static readonly HttpClient Http = new(new SocketsHttpHandler { UseProxy = false }) { Timeout = TimeSpan.FromSeconds(10) };

    /// <summary>Spreads the traffic over the services, and kills one of them halfway.</summary>
    public static async Task<int> Send(int victim, string[] services)
    {
        var (failures, repeats) = await Traffic.Send(Post, atHalfway: () => Task.Run(Process.GetProcessById(victim).Kill));

        Console.WriteLine($"Sent {Traffic.ShopCount * Traffic.MonthsPerShop:N0} events to {Traffic.ShopCount:N0} keys.");
        Console.WriteLine($"{failures:N0} attempts failed and were retried, and {repeats:N0} batches were recognised as repeats.");
        return failures > 0 && repeats > 0 ? 0 : 1;

        async Task<Receipt> Post(string shop, BatchId id, Month[] months, int attempt)
        {
            var service = services[(id.Number + attempt) % services.Length];
            using var response = await Http.PostAsJsonAsync($"{service}/shops/{shop}/months?sender={id.Sender}&batch={id.Number}", months);
            if (response.StatusCode is >= HttpStatusCode.BadRequest and < HttpStatusCode.InternalServerError)
            {
                throw new KtdException(ErrorKind.InvalidInput, await response.Content.ReadAsStringAsync());
            }

            return await response.EnsureSuccessStatusCode().Content.ReadFromJsonAsync<Receipt>();
        }
    }

    public static async Task<int> Compare(string service)
    {
        var mismatches = await Traffic.Mismatches(shop => Http.GetByteArrayAsync($"{service}/shops/{shop}/checkpoint"));

        Console.WriteLine($"{Traffic.ShopCount - mismatches.Count:N0} of {Traffic.ShopCount:N0} keys equal a local fold, bit for bit.");
        mismatches.Take(10).ToList().ForEach(shop => Console.WriteLine($"{shop} differs."));
        return mismatches.Count == 0 ? 0 : 1;
    }
}
