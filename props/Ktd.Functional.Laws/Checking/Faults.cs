using MathNet.Numerics.LinearAlgebra;
using static System.FormattableString;

namespace Ktd.Functional.Laws;

/// <summary>Comparisons that say what is wrong, or null if nothing is.</summary>
internal static class Faults
{
    /// <summary>Relative to the largest expected entry, or to 1 for a smaller mean.</summary>
    public const double Tolerance = 1e-8;

    public static string? First(IEnumerable<string?> faults) => faults.FirstOrDefault(fault => fault is not null);

    public static string? Unless(bool holds, FormattableString fault) => holds ? null : Invariant(fault);

    public static string? Differ<T>(T actual, T expected, FormattableString fault) => Unless(Fingerprint.Same(actual, expected), fault);

    public static string? Apart(double actual, double expected, string name, double tolerance, double scale = 1)
    {
        var allowed = tolerance * Math.Max(scale, Math.Abs(expected));
        return Unless(Math.Abs(actual - expected) <= allowed, $"The {name} is {actual}, but should be {expected}.");
    }

    public static string? Apart(Vector<double> mean, Vector<double> expected, double tolerance)
    {
        var i = Worst(mean - expected);
        return Apart(mean[i], expected[i], Invariant($"mean of parameter {i}"), tolerance, Math.Max(1, expected.AbsoluteMaximum()));
    }

    public static string? Apart(Belief actual, Gaussian expected, double tolerance)
    {
        if (actual.Dimension != expected.Mean.Count)
        {
            return Invariant($"The belief has {actual.Dimension} parameters, but should have {expected.Mean.Count}.");
        }

        var (mean, covariance) = Gaussian.Of(actual);
        var errors = Vector<double>.Build.Dense((covariance - expected.Covariance).ToColumnMajorArray());
        var (column, row) = Math.DivRem(Worst(errors), mean.Count);
        return Apart(mean, expected.Mean, tolerance)
            ?? Apart(
                covariance[row, column], expected.Covariance[row, column], Invariant($"covariance of parameters {row} and {column}"),
                tolerance, expected.Covariance.Diagonal().Maximum());
    }

    /// <summary>Compares the states of learners that have summaries.</summary>
    public static string? StatesApart<TState>(TState actual, TState expected, double tolerance) => (actual, expected) switch
    {
        (KalmanState ours, KalmanState theirs) =>
            Apart(ours.Steps, theirs.Steps, "number of steps", 0) ?? Apart(ours.Belief, Gaussian.Of(theirs.Belief), tolerance),
        (LstdState ours, LstdState theirs) =>
            Apart(ours.Steps, theirs.Steps, "number of steps", 0) ?? Apart(ParametersOf(ours), ParametersOf(theirs), tolerance),
        _ => throw new NotSupportedException($"{typeof(TState).Name} has no summariser."),
    };

    /// <summary>Judges each step of a log, given the states on both sides of it.</summary>
    public static string? AtEachStep<TState, TInput>(
        Reducer<TState, TInput> reducer, TInput[] log, Func<TState, TInput, TState, string?> fault)
    {
        var state = reducer.Initial;
        for (var i = 0; i < log.Length; i++)
        {
            var next = reducer.Step(state, log[i]);
            if (fault(state, log[i], next) is { } reason)
            {
                return Invariant($"At transition {i}: {reason}");
            }

            state = next;
        }

        return null;
    }

    public static bool IsPositiveDefinite(Matrix<double> symmetric)
    {
        try
        {
            return double.IsFinite(symmetric.Cholesky().DeterminantLn);
        }
        catch (ArgumentException)
        {
            return false;
        }
    }

    private static Vector<double> ParametersOf(LstdState state) => Vector<double>.Build.DenseOfEnumerable(state.Parameters);

    private static int Worst(Vector<double> errors) => errors.Find(double.IsNaN)?.Item1 ?? errors.AbsoluteMaximumIndex();
}
