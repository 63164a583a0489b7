namespace Ktd.Functional;

/// <summary>Each subscriber gets a pass of its own. A failure ends it with an error, and unsubscribes from the source.</summary>
internal sealed class ScanObservable<TState, TInput>(
    Reducer<TState, TInput> reducer, IObservable<TInput> source, Func<TInput, long, bool>? isDue) : IObservable<TState>
{
    private readonly IObservable<TInput> source = source ?? throw new ArgumentNullException(nameof(source));

    public IDisposable Subscribe(IObserver<TState> observer)
    {
        ArgumentNullException.ThrowIfNull(observer);
        var subscription = new Subscription(new(reducer, isDue), observer);
        subscription.Start(source);
        return subscription;
    }

    private sealed class Subscription(Scanner<TState, TInput> scanner, IObserver<TState> observer) : IObserver<TInput>, IDisposable
    {
        private readonly SourceLink link = new();

        public void Start(IObservable<TInput> source)
        {
            try
            {
                link.Subscribe(source, this);
            }
            catch (Exception failure) when (!link.IsStopped)
            {
                OnError(failure);
            }
        }

        public void OnNext(TInput value)
        {
            if (!link.IsStopped && TryAdd(value))
            {
                Publish();
            }

            link.AfterPush();
        }

        public void OnError(Exception error) => End(() => observer.OnError(error));

        public void OnCompleted()
        {
            if (!link.IsStopped && scanner.OwesFinalState)
            {
                Publish();
            }

            End(observer.OnCompleted);
        }

        public void Dispose() => link.Dispose();

        /// <summary>Whether the input was taken, and a state is due.</summary>
        private bool TryAdd(TInput value)
        {
            try
            {
                return scanner.Add(value);
            }
            catch (Exception failure)
            {
                OnError(failure);
                return false;
            }
        }

        private void Publish()
        {
            TState state;
            try
            {
                // This runs the functions that were given to Select and ConvertState.
                state = scanner.Freeze();
            }
            catch (Exception failure)
            {
                OnError(failure);
                return;
            }

            try
            {
                observer.OnNext(state);
            }
            catch
            {
                // An observer that throws is unsubscribed, and its exception goes to whoever pushed.
                link.Dispose();
                throw;
            }
        }

        private void End(Action tellObserver)
        {
            if (link.Stop())
            {
                using (link)
                {
                    tellObserver();
                }
            }
        }
    }
}
