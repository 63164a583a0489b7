using System.Collections.Concurrent;

namespace Ktd.Functional;

/// <summary>Remembers slow, pure results for the length of one fit, whose steps ask for the same ones again. Safe for threads.</summary>
internal sealed class Memo
{
    private readonly ConcurrentDictionary<(Type, object), Lazy<object>> results = [];

    /// <summary>What <paramref name="make"/> gave for this key and type of result. The key must determine it.</summary>
    public TResult Of<TResult>(object key, Func<TResult> make)
        where TResult : class => (TResult)results.GetOrAdd((typeof(TResult), key), _ => new(make)).Value;
}
