using System.Runtime;

namespace Ktd.Functional.Tests.Core;

/// <summary>An exact count of the bytes that the calling thread allocates.</summary>
internal static class Allocation
{
    public static long Of(Action action)
    {
        // A background collection, which any parallel test can start, adds the thread's unused buffer (up to 8 KB) to its count.
        Assert.True(GCSettings.LatencyMode == GCLatencyMode.Batch, "Counting allocations needs ConcurrentGarbageCollection off.");
        var before = GC.GetAllocatedBytesForCurrentThread();
        action();
        return GC.GetAllocatedBytesForCurrentThread() - before;
    }
}
