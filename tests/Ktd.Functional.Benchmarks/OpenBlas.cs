using System.Diagnostics;
using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics.X86;
using System.Text;

namespace Ktd.Functional.Benchmarks;

/// <summary>The linear step as a BLAS user would write it: dsymv and dsyr on an aligned covariance, on one thread.</summary>
internal sealed unsafe class OpenBlas
{
    private const string Library = "libopenblas.so.0";
    private const int ColumnMajor = 102, Upper = 121, Lower = 122;

    private static nint handle;

    private readonly delegate* unmanaged<int, int, int, double, double*, int, double*, int, double, double*, int, void> symv;
    private readonly delegate* unmanaged<int, int, int, double, double*, int, double*, int, void> syr;

    /// <summary>OpenBLAS picks its kernels as it loads, so another choice needs another load.</summary>
    private OpenBlas(string? core)
    {
        NativeLibrary.Free(handle);
        SetVariable("OPENBLAS_NUM_THREADS", "1");
        SetVariable("OPENBLAS_CORETYPE", core);
        SetVariable("OPENBLAS_L2_SIZE", null);
        handle = NativeLibrary.Load(Library);
        symv = (delegate* unmanaged<int, int, int, double, double*, int, double*, int, double, double*, int, void>)Export("cblas_dsymv");
        syr = (delegate* unmanaged<int, int, int, double, double*, int, double*, int, void>)Export("cblas_dsyr");
        Core = Marshal.PtrToStringUTF8(((delegate* unmanaged<nint>)Export("openblas_get_corename"))())!;
    }

    public static bool IsInstalled
    {
        get
        {
            var found = NativeLibrary.TryLoad(Library, out var probe);
            NativeLibrary.Free(probe);
            return found;
        }
    }

    private string Core { get; }

    /// <summary>Tries each kernel that the processor can run, on either triangle, and keeps the fastest.</summary>
    public static Action Fastest(Transition<double[]>[] log, double discount, Action<string> report)
    {
        string[] avx2 = Avx2.IsSupported ? ["Haswell", "Zen"] : [], avx512 = Avx512F.IsSupported ? ["SkylakeX"] : [];
        string?[] cores = [null, .. avx2, .. avx512];
        var chosen = new OpenBlas(null).Core;
        var (core, triangle) = cores.SelectMany(core => new[] { (core, Lower), (core, Upper) })
            .MinBy(choice => Time(new OpenBlas(choice.core).Fold(log[..(log.Length / 4)], discount, choice.Item2)));
        var blas = new OpenBlas(core);
        var fastest = $"{blas.Core}, {(triangle == Lower ? "lower" : "upper")} triangle";
        report($"OpenBLAS at p = {log[0].State.Length}: chose {chosen} by itself; timed with {fastest}, its fastest.");
        return blas.Fold(log, discount, triangle);
    }

    private static TimeSpan Time(Action action) => Enumerable.Range(0, 7).Min(_ =>
    {
        var start = Stopwatch.GetTimestamp();
        action();
        return Stopwatch.GetElapsedTime(start);
    });

    private static nint Export(string name) => NativeLibrary.GetExport(handle, name);

    // The runtime keeps its own copy of the environment, which native code does not see.
    private static void SetVariable(string name, string? value)
    {
        var libc = NativeLibrary.GetMainProgramHandle();
        fixed (byte* key = Encoding.UTF8.GetBytes(name + '\0'), text = Encoding.UTF8.GetBytes(value + '\0'))
        {
            _ = value is null
                ? ((delegate* unmanaged<byte*, int>)NativeLibrary.GetExport(libc, "unsetenv"))(key)
                : ((delegate* unmanaged<byte*, byte*, int, int>)NativeLibrary.GetExport(libc, "setenv"))(key, text, 1);
        }
    }

    private Action Fold(Transition<double[]>[] log, double discount, int triangle)
    {
        var size = log[0].State.Length;
        var stride = (size + 7) & ~7;
        var memory = GC.AllocateArray<double>((stride * (size + 3)) + 8, pinned: true);
        return () =>
        {
            Array.Clear(memory);
            var h = (double*)((Marshal.UnsafeAddrOfPinnedArrayElement(memory, 0) + 63) & ~63);
            double* cross = h + stride, mean = cross + stride, covariance = mean + stride;
            Span<double> hs = new(h, size), crosses = new(cross, size), means = new(mean, size);
            for (var i = 0; i < size; i++)
            {
                covariance[i * (stride + 1)] = 10;
            }

            foreach (var transition in log)
            {
                TensorPrimitives.MultiplyAdd(transition.NextState, -discount, transition.State, hs);
                symv(ColumnMajor, triangle, size, 1, covariance, stride, h, 1, 0, cross, 1);
                var variance = TensorPrimitives.Dot<double>(hs, crosses) + 1;
                var error = transition.Reward - TensorPrimitives.Dot<double>(hs, means);
                TensorPrimitives.MultiplyAdd(crosses, error / variance, means, means);
                syr(ColumnMajor, triangle, size, -1 / variance, cross, 1, covariance, stride);
            }
        };
    }
}
