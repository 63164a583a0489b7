using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Ktd.Functional;

/// <summary>The few operations that the kernels need, so that one loop serves every vector width.</summary>
internal interface ILanes<TVector>
    where TVector : struct
{
    static abstract int Width { get; }

    static abstract TVector Broadcast(double value);

    static abstract TVector Add(TVector x, TVector y);

    static abstract TVector Divide(TVector x, TVector y);

    /// <summary>x limited to [low, high]. The order of the operands lets a NaN through.</summary>
    static abstract TVector Clamp(TVector x, TVector low, TVector high);

    static abstract TVector Multiply(TVector x, TVector y);

    /// <summary>x·y + addend, fused where the hardware can.</summary>
    static abstract TVector MultiplyAdd(TVector x, TVector y, TVector addend);

    /// <summary>value where x ≤ limit, and zero elsewhere.</summary>
    static abstract TVector WhereAtMost(TVector x, TVector limit, TVector value);

    static abstract TVector Abs(TVector x);

    /// <summary>For numbers that are not NaN.</summary>
    static abstract TVector Max(TVector x, TVector y);

    static abstract double Sum(TVector x);

    /// <summary>The <see cref="Sum"/> of each of four vectors.</summary>
    static abstract Vector256<double> Sums(TVector x0, TVector x1, TVector x2, TVector x3);

    /// <summary>The largest lane, of numbers that are not NaN.</summary>
    static abstract double Max(TVector x);
}

internal readonly struct Lanes512 : ILanes<Vector512<double>>
{
    public static int Width => Vector512<double>.Count;

    public static Vector512<double> Broadcast(double value) => Vector512.Create(value);

    public static Vector512<double> WhereAtMost(Vector512<double> x, Vector512<double> limit, Vector512<double> value) =>
        Vector512.LessThanOrEqual(x, limit) & value;

    public static Vector512<double> Add(Vector512<double> x, Vector512<double> y) => x + y;

    public static Vector512<double> Divide(Vector512<double> x, Vector512<double> y) => x / y;

    public static Vector512<double> Clamp(Vector512<double> x, Vector512<double> low, Vector512<double> high) =>
        Vector512.MinNative(high, Vector512.MaxNative(low, x));

    public static Vector512<double> Multiply(Vector512<double> x, Vector512<double> y) => x * y;

    public static Vector512<double> MultiplyAdd(Vector512<double> x, Vector512<double> y, Vector512<double> addend) =>
        Vector512.MultiplyAddEstimate(x, y, addend);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Sum(Vector512<double> x) => Vector256.Sum(Halves(x));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> Sums(Vector512<double> x0, Vector512<double> x1, Vector512<double> x2, Vector512<double> x3) =>
        LanesNative.Sums(Halves(x0), Halves(x1), Halves(x2), Halves(x3));

    public static Vector512<double> Abs(Vector512<double> x) => Vector512.Abs(x);

    public static Vector512<double> Max(Vector512<double> x, Vector512<double> y) => Vector512.MaxNative(x, y);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Max(Vector512<double> x)
    {
        var four = Vector256.MaxNative(x.GetLower(), x.GetUpper());
        var two = Vector128.MaxNative(four.GetLower(), four.GetUpper());
        return double.MaxNative(two[0], two[1]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> Halves(Vector512<double> x) => x.GetLower() + x.GetUpper();
}

/// <summary>256 or 128 bits, whichever the runtime picked.</summary>
internal readonly struct LanesNative : ILanes<Vector<double>>
{
    public static int Width => Vector<double>.Count;

    public static Vector<double> Broadcast(double value) => new(value);

    public static Vector<double> WhereAtMost(Vector<double> x, Vector<double> limit, Vector<double> value) =>
        Vector.LessThanOrEqual<double>(x, limit) & value;

    public static Vector<double> Add(Vector<double> x, Vector<double> y) => x + y;

    public static Vector<double> Divide(Vector<double> x, Vector<double> y) => x / y;

    public static Vector<double> Clamp(Vector<double> x, Vector<double> low, Vector<double> high) =>
        Vector.MinNative(high, Vector.MaxNative(low, x));

    public static Vector<double> Multiply(Vector<double> x, Vector<double> y) => x * y;

    public static Vector<double> MultiplyAdd(Vector<double> x, Vector<double> y, Vector<double> addend) =>
        Vector.MultiplyAddEstimate(x, y, addend);

    public static double Sum(Vector<double> x) => Vector.Sum(x);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> Sums(Vector<double> x0, Vector<double> x1, Vector<double> x2, Vector<double> x3) =>
        Width == Vector256<double>.Count
            ? Sums(x0.AsVector256(), x1.AsVector256(), x2.AsVector256(), x3.AsVector256())
            : Vector256.Create(Sum(x0), Sum(x1), Sum(x2), Sum(x3));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> Sums(Vector256<double> x0, Vector256<double> x1, Vector256<double> x2, Vector256<double> x3)
    {
        if (!Avx.IsSupported)
        {
            return Vector256.Create(Vector256.Sum(x0), Vector256.Sum(x1), Vector256.Sum(x2), Vector256.Sum(x3));
        }

        var pairs01 = Avx.UnpackLow(x0, x1) + Avx.UnpackHigh(x0, x1);
        var pairs23 = Avx.UnpackLow(x2, x3) + Avx.UnpackHigh(x2, x3);
        return Avx.Permute2x128(pairs01, pairs23, 0x21) + Avx.Blend(pairs01, pairs23, 0b1100);
    }

    public static Vector<double> Abs(Vector<double> x) => Vector.Abs(x);

    public static Vector<double> Max(Vector<double> x, Vector<double> y) => Vector.MaxNative(x, y);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Max(Vector<double> x)
    {
        var largest = x[0];
        for (var lane = 1; lane < Width; lane++)
        {
            largest = double.MaxNative(largest, x[lane]);
        }

        return largest;
    }
}

internal readonly struct LanesScalar : ILanes<double>
{
    public static int Width => 1;

    public static double Broadcast(double value) => value;

    public static double WhereAtMost(double x, double limit, double value) =>
        x <= limit ? value : 0;

    public static double Add(double x, double y) => x + y;

    public static double Divide(double x, double y) => x / y;

    public static double Clamp(double x, double low, double high) =>
        double.MinNative(high, double.MaxNative(low, x));

    public static double Multiply(double x, double y) => x * y;

    public static double MultiplyAdd(double x, double y, double addend) => double.MultiplyAddEstimate(x, y, addend);

    public static double Sum(double x) => x;

    public static Vector256<double> Sums(double x0, double x1, double x2, double x3) => Vector256.Create(x0, x1, x2, x3);

    public static double Abs(double x) => Math.Abs(x);

    public static double Max(double x, double y) => double.MaxNative(x, y);

    public static double Max(double x) => x;
}
