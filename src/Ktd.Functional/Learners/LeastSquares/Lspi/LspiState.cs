using System.Collections.Immutable;
using System.Runtime.InteropServices;

namespace Ktd.Functional;

/// <summary>
/// The features of every transition that LSPI has seen, and the fit to them. The fit is made when it is first read, and
/// then kept. Immutable, compared by value, and safe to share between threads.
/// </summary>
public sealed record LspiState : ISavable
{
    private readonly Lazy<LspiFit> fit;

    internal LspiState(LspiSettings settings, ImmutableStack<LspiSample> samples, long steps)
    {
        Settings = settings;
        Samples = samples;
        Steps = steps;
        fit = new(() => new PolicyIteration(settings, [.. samples.Reverse()]).Run());
    }

    /// <summary>How many transitions it holds.</summary>
    public long Steps { get; }

    /// <summary>θ of the last policy that was evaluated.</summary>
    /// <exception cref="KtdException">A policy's equations are singular.</exception>
    public ImmutableArray<double> Parameters => ImmutableCollectionsMarshal.AsImmutableArray(fit.Value.Parameters);

    /// <summary>How many policies were evaluated.</summary>
    public int Iterations => fit.Value.Iterations;

    /// <summary>Whether θ stopped changing. Otherwise the policies went round in a cycle, or the iterations ran out.</summary>
    public bool Converged => fit.Value.Converged;

    internal LspiSettings Settings { get; }

    /// <summary>The latest first.</summary>
    internal ImmutableStack<LspiSample> Samples { get; }

    /// <inheritdoc/>
    public bool Equals(LspiState? other) =>
        other is not null && Steps == other.Steps && Settings == other.Settings && Samples.SequenceEqual(other.Samples);

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(Settings, Steps);

    /// <summary>Does not start the fit.</summary>
    public override string ToString() => FormattableString.Invariant($"LspiState {{ Steps = {Steps} }}");
}

internal sealed record LspiSettings(int Dimension, LstdOptions Options, int MaxIterations);

internal sealed record LspiFit(double[] Parameters, int Iterations, bool Converged);
