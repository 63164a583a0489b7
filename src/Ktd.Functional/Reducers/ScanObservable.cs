namespace Ktd.Functional;

/// <summary>Each subscriber gets a pass of its own. A bad input ends it with an error, and unsubscribes from the source.</summary>
internal sealed class ScanObservable<TState, TInput>(Reducer<TState, TInput> reducer, IObservable<TInput> source, Func<TInput, long, bool>? isDue)
    : IObservable<TState>
{
    public IDisposable Subscribe(IObserver<TState> observer)
    {
        var subscription = new Subscription(new(reducer, isDue), observer);
        subscription.Attach(source.Subscribe(subscription));
        return subscription;
    }

    private sealed class Subscription(Scanner<TState, TInput> scanner, IObserver<TState> observer) : IObserver<TInput>, IDisposable
    {
        private IDisposable? upstream;
        private int stopped;

        // The source may have failed or completed before its Subscribe returned.
        public void Attach(IDisposable subscription)
        {
            Interlocked.Exchange(ref upstream, subscription);
            if (Volatile.Read(ref stopped) == 1)
            {
                Dispose();
            }
        }

        public void OnNext(TInput value)
        {
            bool due;
            try
            {
                due = Volatile.Read(ref stopped) == 0 && scanner.Add(value);
            }
            catch (Exception failure)
            {
                OnError(failure);
                return;
            }

            if (due)
            {
                observer.OnNext(scanner.Freeze());
            }
        }

        public void OnError(Exception error)
        {
            if (Stop())
            {
                observer.OnError(error);
            }
        }

        public void OnCompleted()
        {
            if (!Stop())
            {
                return;
            }

            if (scanner.OwesFinalState)
            {
                observer.OnNext(scanner.Freeze());
            }

            observer.OnCompleted();
        }

        public void Dispose() => Stop();

        private bool Stop()
        {
            var wasRunning = Interlocked.Exchange(ref stopped, 1) == 0;
            Interlocked.Exchange(ref upstream, null)?.Dispose();
            return wasRunning;
        }
    }
}
