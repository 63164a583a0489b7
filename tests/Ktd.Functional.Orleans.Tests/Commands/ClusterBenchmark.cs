using System.Diagnostics;
using Examples.Service;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using StackExchange.Redis;

namespace Ktd.Functional.Orleans.Tests;

/// <summary>Events a second and the latency of a read, beside a grain that only stores the same bytes, on two silos and Redis.</summary>
internal static class ClusterBenchmark
{
    private const int Parameters = 30;
    private const int Keys = 1000;
    private const int Senders = 32;
    private const int BatchesPerTurn = 3;
    private const int WarmUpRounds = 5;
    private const int Rounds = 9;

    private static readonly HostedReducer<KalmanState, Transition<double[]>> Hosted =
        HostedReducer.Create("benchmark", Learner.XktdV(Features.Raw(Parameters), new() { Discount = 0.9 }));

    public static async Task<int> Run(string redis)
    {
        var checkpoint = new StoredBytes { Bytes = Hosted.Reducer.Checkpointer().Save(Hosted.Reducer.Fold(Batch(100))) };
        using var first = await StartSilo(redis, port: 11121, checkpoint);
        using var second = await StartSilo(redis, port: 11122, checkpoint);
        var grains = first.Services.GetRequiredService<IGrainFactory>();
        var lastBatches = new long[Keys];
        var run = Guid.NewGuid().ToString("N");
        var learning = new Contender(
            (key, batch) => grains.GetReducer(Hosted, $"{run}-{key}").AddAsync(new("benchmark", ++lastBatches[key]), batch),
            key => grains.GetReducer(Hosted, $"{run}-{key}").ReadAsync());
        var storing = new Contender(
            (key, batch) => grains.GetGrain<IStoreOnlyGrain>($"{run}-{key}").Add(batch),
            key => grains.GetGrain<IStoreOnlyGrain>($"{run}-{key}").Read());

        await PrintSizes(redis, learning, checkpoint);
        Console.WriteLine("Batch | Events/s | Store only | Ratio | Read p99 (ms) | Store only");
        foreach (var size in (int[])[1, 10, 100])
        {
            await Compare(learning, storing, Batch(size));
        }

        await Task.WhenAll(first.StopAsync(), second.StopAsync());
        return 0;
    }

    private static async Task PrintSizes(string redis, Contender learning, StoredBytes checkpoint)
    {
        using var connection = await ConnectionMultiplexer.ConnectAsync(redis + ",allowAdmin=true");
        var server = connection.GetServers()[0];
        long RedisBytes() => long.Parse(server.Info("memory")[0].First(entry => entry.Key == "used_memory").Value, null);

        var (heap, stored) = (GC.GetTotalMemory(forceFullCollection: true), RedisBytes());
        await Turn(learning, Batch(1));
        var heapPerKey = (GC.GetTotalMemory(forceFullCollection: true) - heap) / Keys;
        Console.WriteLine($"p = {Parameters}: a checkpoint has {checkpoint.Bytes.Length:N0} bytes.");
        var storedPerKey = (RedisBytes() - stored) / Keys;
        Console.WriteLine($"A key takes {storedPerKey:N0} bytes of Redis, and {heapPerKey:N0} of a silo while it is active.");
    }

    /// <summary>The two take turns, so that a slow spell of the machine cannot favour one.</summary>
    private static async Task Compare(Contender learning, Contender storing, Transition<double[]>[] batch)
    {
        var rounds = new List<(Timing Ours, Timing Control)>();
        for (var round = 0; round < WarmUpRounds + Rounds; round++)
        {
            rounds.Add((await Turn(learning, batch), await Turn(storing, batch)));
        }

        rounds.RemoveRange(0, WarmUpRounds);
        var ours = Quantile(rounds.Select(round => round.Ours.EventsPerSecond), 0.5);
        var control = Quantile(rounds.Select(round => round.Control.EventsPerSecond), 0.5);
        var ratio = Quantile(rounds.Select(round => round.Ours.EventsPerSecond / round.Control.EventsPerSecond), 0.5);
        var ourRead = Quantile(rounds.SelectMany(round => round.Ours.ReadMilliseconds), 0.99);
        var controlRead = Quantile(rounds.SelectMany(round => round.Control.ReadMilliseconds), 0.99);
        Console.WriteLine($"{batch.Length} | {ours:N0} | {control:N0} | {ratio:F2} | {ourRead:F1} | {controlRead:F1}");
    }

    /// <summary>Sends every key its batches, while one reader goes round the keys.</summary>
    private static async Task<Timing> Turn(Contender contender, Transition<double[]>[] batch)
    {
        var start = Stopwatch.GetTimestamp();
        var writing = Parallel.ForAsync(0, Keys, new ParallelOptions { MaxDegreeOfParallelism = Senders }, async (key, _) =>
        {
            for (var sent = 0; sent < BatchesPerTurn; sent++)
            {
                await contender.Add(key, batch);
            }
        });

        var reads = new List<double>();
        while (await Task.WhenAny(writing, Task.Delay(1)) != writing)
        {
            var asked = Stopwatch.GetTimestamp();
            await contender.Read(reads.Count * 37 % Keys);
            reads.Add(Stopwatch.GetElapsedTime(asked).TotalMilliseconds);
        }

        await writing;
        return new(Keys * BatchesPerTurn * batch.Length / Stopwatch.GetElapsedTime(start).TotalSeconds, reads);
    }

    private static double Quantile(IEnumerable<double> values, double share)
    {
        double[] sorted = [.. values.Order()];
        return sorted[(int)(share * (sorted.Length - 1))];
    }

    private static Transition<double[]>[] Batch(int size)
    {
        var random = new Random(1);
        double[] State() => [.. Enumerable.Range(0, Parameters).Select(_ => random.NextDouble())];
        double[][] states = [.. Enumerable.Range(0, size + 1).Select(_ => State())];
        Ending EndingOf(int step) => step == size - 1 ? Ending.Truncated : Ending.Continuing;
        Transition<double[]> StepAt(int t) => new(states[t], random.NextDouble(), states[t + 1], EndingOf(t));
        return [.. Enumerable.Range(0, size).Select(StepAt)];
    }

    private static async Task<IHost> StartSilo(string redis, int port, StoredBytes checkpoint)
    {
        var builder = Host.CreateEmptyApplicationBuilder(null);
        builder.Configuration.AddCommandLine([$"--Redis={redis}", $"--SiloPort={port}"]);
        builder.Services.AddSingleton(checkpoint);
        builder.UseOrleans(silo => silo.UseClusterFrom(builder.Configuration).AddReducer(Hosted));
        var host = builder.Build();
        await host.StartAsync();
        return host;
    }

    private sealed record Contender(Func<int, Transition<double[]>[], Task> Add, Func<int, Task> Read);

    private sealed record Timing(double EventsPerSecond, List<double> ReadMilliseconds);
}
