namespace Ktd.Functional.Tests.Core;

/// <summary>A hot observable, and an observer that records what it is told.</summary>
internal sealed class Subject<T> : IObservable<T>, IObserver<T>, IDisposable
{
    public IObserver<T>? Subscriber { get; private set; }

    public List<T> Seen { get; } = [];

    public Exception? Error { get; private set; }

    public bool Completed { get; private set; }

    /// <summary>What an operator publishes when these inputs are pushed through it.</summary>
    public static Subject<TResult> Push<TResult>(IEnumerable<T> inputs, Func<IObservable<T>, IObservable<TResult>> apply)
    {
        var (source, sink) = (new Subject<T>(), new Subject<TResult>());
        apply(source).Subscribe(sink);
        foreach (var input in inputs)
        {
            source.Subscriber?.OnNext(input);
        }

        source.Subscriber?.OnCompleted();
        return sink;
    }

    public IDisposable Subscribe(IObserver<T> observer)
    {
        Subscriber = observer;
        return this;
    }

    public void Dispose() => Subscriber = null;

    public void OnNext(T value) => Seen.Add(value);

    public void OnError(Exception error) => Error = error;

    public void OnCompleted() => Completed = true;
}
