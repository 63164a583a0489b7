namespace Ktd.Functional;

/// <summary>
/// A subscription to an observable that can be stopped at any time, even before the source's <c>Subscribe</c> has returned.
/// A synchronous source pushes from inside that call, so there is nothing to dispose yet. System.Reactive's operators avoid
/// this through their scheduler. Without it, the one way to stop such a source is to unwind it with an exception.
/// </summary>
internal sealed class SourceLink : IDisposable
{
    private IDisposable? subscription;
    private int stopped;

    // Other threads only compare this with their own id, and never touch the two fields after it.
    private int subscribingThread;
    private bool hasPushed;
    private bool isUnwinding;

    public bool IsStopped => Volatile.Read(ref stopped) == 1;

    public void Subscribe<T>(IObservable<T> source, IObserver<T> observer)
    {
        subscribingThread = Environment.CurrentManagedThreadId;
        try
        {
            Interlocked.Exchange(ref subscription, source.Subscribe(observer));
        }
        catch (Exception) when (isUnwinding)
        {
            // This is the exception from AfterPush, which the source may have wrapped.
        }
        finally
        {
            subscribingThread = 0;
        }

        if (IsStopped)
        {
            Dispose();
        }
    }

    /// <summary>Call at the end of each <c>OnNext</c>.</summary>
    public void AfterPush()
    {
        if (subscribingThread != Environment.CurrentManagedThreadId)
        {
            return;
        }

        // One value may be just a subject's greeting. That source returns by itself, and is then disposed in the usual way.
        if (hasPushed && IsStopped)
        {
            isUnwinding = true;
            throw new OperationCanceledException("The subscriber has stopped.");
        }

        hasPushed = true;
    }

    /// <summary>Marks it as stopped, and says whether it was running until now.</summary>
    public bool Stop() => Interlocked.Exchange(ref stopped, 1) == 0;

    public void Dispose()
    {
        Stop();
        Interlocked.Exchange(ref subscription, null)?.Dispose();
    }
}
