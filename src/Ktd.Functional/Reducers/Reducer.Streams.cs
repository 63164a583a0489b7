using System.Runtime.CompilerServices;
using System.Runtime.ExceptionServices;

namespace Ktd.Functional;

public abstract partial class Reducer<TState, TInput>
{
    /// <summary>
    /// The state after each input, or after every n-th, lazily and in constant memory. Between those it runs as fast
    /// as a fold. A stream that ends between two of them also yields its final state.
    /// </summary>
    public IEnumerable<TState> Scan(IEnumerable<TInput> inputs, int every = 1) => Scan(inputs, Every(every));

    /// <summary>The state after each input that passes a test, such as <c>t => t.EndsEpisode</c>, and after the last.</summary>
    public IEnumerable<TState> Scan(IEnumerable<TInput> inputs, Func<TInput, bool> after) => Scan(inputs, After(after));

    /// <summary>
    /// The state after each input, or after every n-th. A stream that ends, is cancelled or faults between two of them first
    /// yields its final state, so that nothing it took is lost.
    /// </summary>
    public IAsyncEnumerable<TState> ScanAsync(IAsyncEnumerable<TInput> inputs, int every = 1) => ScanAsync(inputs, Every(every), default);

    /// <inheritdoc cref="Scan(IEnumerable{TInput}, Func{TInput, bool})"/>
    public IAsyncEnumerable<TState> ScanAsync(IAsyncEnumerable<TInput> inputs, Func<TInput, bool> after) =>
        ScanAsync(inputs, After(after), default);

    /// <inheritdoc cref="Scan(IEnumerable{TInput}, int)"/>
    public IObservable<TState> Scan(IObservable<TInput> inputs, int every = 1) =>
        new ScanObservable<TState, TInput>(this, inputs, Every(every));

    /// <inheritdoc cref="Scan(IEnumerable{TInput}, Func{TInput, bool})"/>
    public IObservable<TState> Scan(IObservable<TInput> inputs, Func<TInput, bool> after) =>
        new ScanObservable<TState, TInput>(this, inputs, After(after));

    /// <summary>The state after all the inputs, published once when they complete.</summary>
    public IObservable<TState> Fold(IObservable<TInput> inputs) => new ScanObservable<TState, TInput>(this, inputs, null);

    /// <inheritdoc cref="Fold(IEnumerable{TInput})"/>
    public async Task<TState> FoldAsync(IAsyncEnumerable<TInput> inputs, CancellationToken cancellation = default)
    {
        var scanner = new Scanner<TState, TInput>(this, null);
        await AddAllAsync(scanner, inputs, cancellation).ConfigureAwait(false);
        return scanner.Freeze();
    }

    /// <summary>
    /// <see cref="FoldAsync"/> that hands back its last state and count whatever stops it: the end of the inputs, a cancellation,
    /// a bad input or a fault in the source.
    /// </summary>
    public async Task<FoldOutcome<TState>> TryFoldAsync(IAsyncEnumerable<TInput> inputs, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(inputs);
        var scanner = new Scanner<TState, TInput>(this, null);
        Exception? failure = null;
        try
        {
            await AddAllAsync(scanner, inputs, cancellation).ConfigureAwait(false);
        }
        catch (Exception stop) when (stop is not OutOfMemoryException)
        {
            failure = stop;
        }

        return new(scanner.Freeze(), scanner.Count, failure);
    }

    private static async Task AddAllAsync(Scanner<TState, TInput> scanner, IAsyncEnumerable<TInput> inputs, CancellationToken cancellation)
    {
        // Not every source looks at its token. It is checked between inputs, since one that has been read cannot be put back.
        cancellation.ThrowIfCancellationRequested();
        await foreach (var input in inputs.WithCancellation(cancellation).ConfigureAwait(false))
        {
            scanner.Add(input);
            cancellation.ThrowIfCancellationRequested();
        }
    }

    private static Func<TInput, long, bool> Every(int count)
    {
        Require.AtLeast(count, 1, "interval of a scan");
        return (_, seen) => seen % count == 0;
    }

    private static Func<TInput, long, bool> After(Func<TInput, bool> test) => (input, _) => test(input);

    private IEnumerable<TState> Scan(IEnumerable<TInput> inputs, Func<TInput, long, bool> isDue)
    {
        var scanner = new Scanner<TState, TInput>(this, isDue);
        foreach (var input in inputs)
        {
            if (scanner.Add(input))
            {
                yield return scanner.Freeze();
            }
        }

        if (scanner.OwesFinalState)
        {
            yield return scanner.Freeze();
        }
    }

    private async IAsyncEnumerable<TState> ScanAsync(
        IAsyncEnumerable<TInput> inputs, Func<TInput, long, bool> isDue, [EnumeratorCancellation] CancellationToken cancellation)
    {
        var scanner = new Scanner<TState, TInput>(this, isDue);
        await using var source = inputs.WithCancellation(cancellation).ConfigureAwait(false).GetAsyncEnumerator();
        ExceptionDispatchInfo? interruption = null;
        while (true)
        {
            try
            {
                cancellation.ThrowIfCancellationRequested();
                if (!await source.MoveNextAsync())
                {
                    break;
                }
            }
            catch (Exception failure)
            {
                interruption = ExceptionDispatchInfo.Capture(failure);
                break;
            }

            if (scanner.Add(source.Current))
            {
                yield return scanner.Freeze();
            }
        }

        if (scanner.OwesFinalState)
        {
            yield return scanner.Freeze();
        }

        interruption?.Throw();
    }
}
