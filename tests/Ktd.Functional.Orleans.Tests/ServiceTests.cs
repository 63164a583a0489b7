using System.Net;
using System.Net.Http.Json;
using System.Net.Sockets;
using System.Text.Json;
using Examples.Service;
using Microsoft.AspNetCore.Builder;
using Microsoft.Data.Sqlite;
using Microsoft.Extensions.DependencyInjection;
using Orleans.Storage;

namespace Ktd.Functional.Orleans.Tests;

/// <summary>The example service on loopback and a real SQLite file.</summary>
public sealed class ServiceTests : IAsyncLifetime, IDisposable
{
    private const string Months = """
        [{"customer": "ann", "plan": "trial", "revenue": 0, "churned": false},
         {"customer": "bob", "plan": "trial", "revenue": 0, "churned": true},
         {"customer": "ann", "plan": "basic", "revenue": 60, "churned": true}]
        """;

    private readonly string folder = Directory.CreateTempSubdirectory("ktd-service-").FullName;
    private readonly HttpClient http = new(new SocketsHttpHandler { UseProxy = false });
    private WebApplication service = null!;

    public async Task InitializeAsync()
    {
        using var probe = new TcpListener(IPAddress.Loopback, 0);
        probe.Start();
        var siloPort = ((IPEndPoint)probe.LocalEndpoint).Port;
        probe.Stop();
        service = ValueService.Create(
            ["--urls=http://127.0.0.1:0", $"--SiloPort={siloPort}", $"--Sqlite={folder}/shops.db", "--Logging:LogLevel:Default=None"]);
        await service.StartAsync();
    }

    public async Task DisposeAsync()
    {
        await service.StopAsync();
        await service.DisposeAsync();
    }

    public void Dispose()
    {
        http.Dispose();
        SqliteConnection.ClearAllPools();
        Directory.Delete(folder, recursive: true);
    }

    [Fact]
    public async Task Posted_months_give_a_value_that_survives_a_restart_and_a_retry()
    {
        Assert.Equal(HttpStatusCode.OK, (await Post(1, Months)).Status);
        await DisposeAsync();
        await InitializeAsync();

        Assert.Contains("\"isRepeat\":true", (await Post(1, Months)).Body);
        var answer = await http.GetFromJsonAsync<JsonElement>($"{service.Urls.Single()}/shops/acme/values/trial");

        // One trial earned 60 a month later and one nothing. The prior pulls that toward 0 by less than 1%.
        Assert.InRange(answer.GetProperty("value").GetDouble(), 0.99 * 0.99 * 30, 0.99 * 30);
        Assert.Equal(3, answer.GetProperty("months").GetInt32());
    }

    [Fact]
    public async Task Bad_requests_are_refused_with_their_cause_and_store_nothing()
    {
        await AssertRefused(HttpStatusCode.UnprocessableEntity, "\"index\":2", Months.Replace("basic", "gold"));
        await AssertRefused(HttpStatusCode.BadRequest, "revenue", Months.Replace("\"revenue\": 60,", ""));
        await AssertRefused(HttpStatusCode.BadRequest, "chruned", Months.Replace("churned", "chruned"));
        await AssertRefused(HttpStatusCode.UnprocessableEntity, "\"index\":0", "[null]");
        await AssertRefused(HttpStatusCode.RequestEntityTooLarge, "", new string(' ', 1_000_000) + Months);

        Assert.Equal(HttpStatusCode.NotFound, (await http.GetAsync($"{service.Urls.Single()}/shops/acme/values/trial")).StatusCode);

        async Task AssertRefused(HttpStatusCode status, string part, string json)
        {
            var response = await Post(1, json);
            Assert.Equal(status, response.Status);
            Assert.Contains(part, response.Body);
        }
    }

    [Fact]
    public async Task The_sqlite_queries_refuse_a_write_from_a_stale_copy()
    {
        var storage = service.Services.GetRequiredService<IGrainStorage>();
        var grain = GrainId.Create("test", "key");
        var current = new GrainState<StoredBytes>(new() { Bytes = [1] });
        await storage.WriteStateAsync("state", grain, current);
        var stale = new GrainState<StoredBytes>(new() { Bytes = [2] }, current.ETag);
        await storage.WriteStateAsync("state", grain, current);

        await Assert.ThrowsAsync<InconsistentStateException>(() => storage.WriteStateAsync("state", grain, stale));
        var neverRead = new GrainState<StoredBytes>(new());
        await Assert.ThrowsAsync<InconsistentStateException>(() => storage.WriteStateAsync("state", grain, neverRead));

        await storage.ReadStateAsync("state", grain, stale);
        Assert.Equal([1], stale.State!.Bytes);
    }

    private async Task<(HttpStatusCode Status, string Body)> Post(int batch, string json)
    {
        var url = $"{service.Urls.Single()}/shops/acme/months?sender=test&batch={batch}";
        using var request = new HttpRequestMessage(HttpMethod.Post, url) { Content = new StringContent(json, null, "application/json") };
        request.Headers.ExpectContinue = true;
        using var response = await http.SendAsync(request);
        return (response.StatusCode, await response.Content.ReadAsStringAsync());
    }
}
