using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;

namespace Ktd.Functional.Orleans;

/// <summary>Puts reducers on silos, and reaches them from anywhere in the cluster.</summary>
public static class ClusterExtensions
{
    /// <summary>How many partitions are read at once, which bounds the memory of a merge.</summary>
    private const int ReadsAtOnce = 16;

    /// <summary>Lets this silo host the reducer's keys. Every silo of the cluster must add the same reducers.</summary>
    /// <exception cref="KtdException">The silo has a reducer of that name already.</exception>
    public static ISiloBuilder AddReducer<TState, TInput>(this ISiloBuilder silo, HostedReducer<TState, TInput> reducer)
    {
        if (silo.Services.Any(service => service.ServiceType == typeof(IBatchLearner) && reducer.Name.Equals(service.ServiceKey)))
        {
            throw new KtdException(ErrorKind.InvalidSetting, $"The silo already hosts a reducer named '{reducer.Name}'.");
        }

        silo.Services.AddKeyedSingleton<IBatchLearner>(reducer.Name, new BatchLearner<TState, TInput>(reducer));
        silo.Services.AddMetrics().TryAddSingleton<BatchMetrics>();
        return silo;
    }

    /// <summary>The learner of one key. Keys are compared exactly.</summary>
    /// <exception cref="KtdException">The key is empty, is longer than 256 characters, or is not well-formed text.</exception>
    public static ReducerGrain<TState, TInput> GetReducer<TState, TInput>(
        this IGrainFactory grains, HostedReducer<TState, TInput> reducer, string key) =>
        new(reducer, grains.GetGrain<IKeyGrain>(GrainKey.Of(reducer.Name, key)));

    /// <summary>
    /// One summary of all that these keys of a summariser have taken, which its <c>ToState</c> turns into one model. Send each episode
    /// to one partition. An episode that is still open counts as truncated.
    /// </summary>
    /// <exception cref="KtdException">A partition is named twice.</exception>
    public static Task<Summary> MergeAsync<TInput>(
        this IGrainFactory grains,
        HostedReducer<Summary, TInput> reducer,
        IEnumerable<string> partitions,
        CancellationToken cancellation = default) =>
        grains.MergeAsync(reducer, partitions, summary => summary, cancellation);

    /// <summary>The same merge for a reducer whose state holds a summary, such as a summariser of interleaved episodes.</summary>
    /// <exception cref="KtdException">A partition is named twice.</exception>
    public static async Task<Summary> MergeAsync<TState, TInput>(
        this IGrainFactory grains,
        HostedReducer<TState, TInput> reducer,
        IEnumerable<string> partitions,
        Func<TState, Summary> summaryOf,
        CancellationToken cancellation = default)
    {
        var total = Summary.Empty;
        foreach (var keys in EachOnce(partitions).Chunk(ReadsAtOnce))
        {
            var reads = keys.Select(key => grains.GetReducer(reducer, key).ReadAsync(cancellation));
            foreach (var partition in await Task.WhenAll(reads).ConfigureAwait(false))
            {
                total = total.Merge(summaryOf(partition.State));
            }
        }

        return total;
    }

    private static IEnumerable<string> EachOnce(IEnumerable<string> partitions)
    {
        var seen = new HashSet<string>();
        foreach (var key in partitions)
        {
            yield return seen.Add(key)
                ? key
                : throw new KtdException(ErrorKind.InvalidInput, $"The partition '{key}' is named twice, so it would count twice.");
        }
    }
}
