using System.Runtime.InteropServices;

namespace Ktd.Functional.Cli;

/// <summary>Until it is disposed, tidies up before a signal ends the process. No `finally` block runs then.</summary>
internal sealed class StopSignals(Action tidyUp) : IDisposable
{
    private static readonly PosixSignal[] Signals = [PosixSignal.SIGINT, PosixSignal.SIGTERM, PosixSignal.SIGHUP, PosixSignal.SIGQUIT];

    private readonly PosixSignalRegistration[] handlers =
        Array.ConvertAll(Signals, signal => PosixSignalRegistration.Create(signal, _ => tidyUp()));

    public void Dispose() => Array.ForEach(handlers, handler => handler.Dispose());
}
