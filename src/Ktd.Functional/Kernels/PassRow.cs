namespace Ktd.Functional;

/// <summary>One of the observations that a factor takes in a single pass, with its running state. It is scratch space.</summary>
internal sealed class PassRow(int rows)
{
    private readonly Aligned vectors = Aligned.Pinned(4 * rows);

    /// <summary>h, unless the observation <see cref="IsSparse"/>.</summary>
    public Span<double> Direction => vectors.Span[..rows];

    /// <summary>The slope f, which becomes fⱼ/t as each column is absorbed.</summary>
    public Span<double> Slope => vectors.Span.Slice(rows, rows);

    /// <summary>dⱼfⱼ.</summary>
    public Span<double> Weights => vectors.Span.Slice(2 * rows, rows);

    /// <summary>b, which ends as P_θr.</summary>
    public Span<double> Cross => vectors.Span.Slice(3 * rows, rows);

    /// <summary>Whether h is given by <see cref="Entries"/>.</summary>
    public bool IsSparse { get; set; }

    public List<(int Row, double Weight)> Entries { get; } = [];

    /// <summary>If set, the slope starts from this multiple of the previous observation's: the residual's row of the factor.</summary>
    public double? Link { get; set; }

    /// <summary>t, which starts as the variance of the noise and ends as P_r.</summary>
    public double Variance { get; set; }

    // The same vectors without a bounds check, for the kernel's inner loops.
    public ref double DirectionAt(int row) => ref vectors.At(row);

    public ref double SlopeAt(int row) => ref vectors.At(rows + row);

    public ref double WeightAt(int row) => ref vectors.At((2 * rows) + row);

    public ref double CrossAt(int row) => ref vectors.At((3 * rows) + row);
}
