using System.Runtime.InteropServices;

namespace Ktd.Functional.Cli;

/// <summary>
/// Redirected standard input or output on Unix. The console's own stream hides a closed pipe, so `ktd simulate | head` would run to
/// the end. A FileStream fails on a pipe that the parent process left non-blocking, where this stream waits.
/// </summary>
internal sealed partial class StandardStream : ForwardStream
{
    private const int Interrupted = 4;
    private const short Readable = 1;
    private const short Writable = 4;
    private const int NoTimeout = -1;
    private static readonly int WouldBlock = OperatingSystem.IsLinux() ? 11 : 35;
    private readonly int descriptor;

    private StandardStream(int descriptor) => this.descriptor = descriptor;

    public override bool CanRead => descriptor == 0;

    public override bool CanWrite => descriptor == 1;

    public static Stream OpenInput() =>
        Console.IsInputRedirected && !OperatingSystem.IsWindows() ? new StandardStream(0) : Console.OpenStandardInput();

    public static Stream OpenOutput() =>
        Console.IsOutputRedirected && !OperatingSystem.IsWindows() ? new StandardStream(1) : Console.OpenStandardOutput();

    public override int Read(Span<byte> buffer)
    {
        nint count;
        while ((count = SystemRead(descriptor, buffer, buffer.Length)) < 0)
        {
            WaitUntil(Readable);
        }

        return (int)count;
    }

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        while (!buffer.IsEmpty)
        {
            var count = SystemWrite(descriptor, buffer, buffer.Length);
            if (count < 0)
            {
                WaitUntil(Writable);
            }
            else
            {
                buffer = buffer[(int)count..];
            }
        }
    }

    [LibraryImport("libc", EntryPoint = "read", SetLastError = true)]
    private static partial nint SystemRead(int descriptor, Span<byte> buffer, nint count);

    [LibraryImport("libc", EntryPoint = "write", SetLastError = true)]
    private static partial nint SystemWrite(int descriptor, ReadOnlySpan<byte> buffer, nint count);

    [LibraryImport("libc", EntryPoint = "poll")]
    private static partial int Poll(ref PollRequest request, nuint count, int timeout);

    /// <summary>Returns when the call that has just failed is worth trying again, and throws if it is not.</summary>
    private void WaitUntil(short ready)
    {
        var error = Marshal.GetLastPInvokeError();
        if (error == WouldBlock)
        {
            // If the wait itself fails, the next read or write reports why.
            var request = new PollRequest(descriptor, ready, Happened: 0);
            _ = Poll(ref request, 1, NoTimeout);
        }
        else if (error != Interrupted)
        {
            throw new IOException($"Standard {(CanRead ? "input" : "output")}: {Marshal.GetPInvokeErrorMessage(error)}", error);
        }
    }

    [StructLayout(LayoutKind.Sequential)]
    private readonly record struct PollRequest(int Descriptor, short Awaited, short Happened);
}
