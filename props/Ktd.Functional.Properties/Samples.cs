using System.Runtime.CompilerServices;
using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Ktd.Functional.Properties;

/// <summary>The sizes and settings that the laws are run at.</summary>
internal static class Samples
{
    /// <summary>On both sides of the kernels' blocks of 4 and vectors of 2, 4 and 8, and past the first panel of a triangle.</summary>
    public static TheoryData<int> Sizes => [1, 2, 3, 4, 5, 7, 8, 9, 12, 15, 16, 17, 25, 33, 150];

    public static TheoryData<string> Drifts => ["none", "proportional", "scalar", "diagonal", "full", "both"];

    public static KtdOptions Options { get; } = new() { Discount = 0.9, PriorVariance = 2, NoiseVariance = 0.5 };

    /// <summary>Fewer where the references, which are O(p³) a step, are slow. KTD_TRIALS multiplies it, for a longer search.</summary>
    public static int Trials(int size = 1) =>
        (size <= 9 ? 10 : size <= 40 ? 4 : 1) * (int.TryParse(Environment.GetEnvironmentVariable("KTD_TRIALS"), out var times) ? times : 1);

    public static ProcessNoise Drift(string name, int size) => name switch
    {
        "none" => ProcessNoise.None,
        "proportional" => ProcessNoise.Proportional(0.05),
        "scalar" => ProcessNoise.Additive(0.1),
        "diagonal" => ProcessNoise.Additive([.. Enumerable.Range(0, size).Select(i => 0.1 * (i % 3))]),
        "full" => ProcessNoise.Additive(Matrix<double>.Build.Dense(size, size, (i, j) => 0.1 * Math.Pow(0.5, Math.Abs(i - j))).ToArray()),
        "both" => ProcessNoise.Additive(0.1).WithEta(0.05),
        _ => throw new ArgumentOutOfRangeException(nameof(name)),
    };

    // On matrices this small, MathNet's threads cost more than they save.
    [ModuleInitializer]
    internal static void UseOneThread() => Control.UseSingleThread();
}
