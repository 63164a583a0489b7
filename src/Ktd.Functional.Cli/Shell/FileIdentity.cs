using System.Runtime.InteropServices;

namespace Ktd.Functional.Cli;

/// <summary>Equal for two paths that lead to one file, whether by symbolic links, hard links or mounts.</summary>
/// <param name="Path">Stands in for the device and inode on Windows, and for a file that does not exist yet.</param>
/// <param name="IsSpecial">Whether it is a pipe, a socket or a device.</param>
internal readonly partial record struct FileIdentity(long Device, long Inode, string? Path, bool IsSpecial)
{
    private const int TypeBits = 0xF000;
    private const int RegularFile = 0x8000;
    private const int Folder = 0x4000;

    public static FileIdentity Of(string path)
    {
        if (OperatingSystem.IsWindows())
        {
            var real = RealPath.Of(path);
            return new(0, 0, real.ToUpperInvariant(), IsSpecial: real.StartsWith(@"\\.\", StringComparison.Ordinal));
        }

        return Stat(path, out var status) == 0
            ? new(status.Device, status.Inode, null, IsSpecial: (status.Mode & TypeBits) is not (RegularFile or Folder))
            : new(0, 0, RealPath.Of(path), IsSpecial: false);
    }

    // .NET has no API for this. The runtime's own wrapper of stat has one layout on every Unix, which libc's does not.
    [LibraryImport("libSystem.Native", EntryPoint = "SystemNative_Stat", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Stat(string path, out Status status);

    [StructLayout(LayoutKind.Explicit, Size = 256)]
    private struct Status
    {
        [FieldOffset(4)]
        public int Mode;

        [FieldOffset(88)]
        public long Device;

        [FieldOffset(104)]
        public long Inode;
    }
}
