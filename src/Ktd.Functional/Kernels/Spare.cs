namespace Ktd.Functional;

/// <summary>
/// Keeps one piece of scratch space between calls, so that a pure function need not allocate it each time. A taker
/// has it alone, and no result depends on what it held. One that is never returned is simply replaced.
/// </summary>
internal sealed class Spare<TScratch>(Func<TScratch> create)
    where TScratch : class
{
    private TScratch? idle;

    public TScratch Take() => Interlocked.Exchange(ref idle, null) ?? create();

    public void Return(TScratch scratch) => Volatile.Write(ref idle, scratch);
}
