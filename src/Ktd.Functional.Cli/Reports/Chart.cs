namespace Ktd.Functional.Cli;

/// <summary>A point, with the ends of its band or error bar if it has one. A point that is not finite is left out.</summary>
internal readonly record struct ChartPoint(double X, double Y, double Low = double.NaN, double High = double.NaN)
{
    public bool HasBand => double.IsFinite(Low) && double.IsFinite(High);
}

internal enum SeriesStyle
{
    /// <summary>A line, in a band where its points have one.</summary>
    Line,

    /// <summary>Dots, with error bars where they have them.</summary>
    Dots,

    /// <summary>A grey dashed line, such as y = x or a constant.</summary>
    Reference,
}

/// <summary>A series with no name stays out of the legend.</summary>
internal sealed record ChartSeries(string? Name, IReadOnlyList<ChartPoint> Points, SeriesStyle Style = SeriesStyle.Line)
{
    /// <summary>A place in the palette, to keep one colour across charts. By default it is the series' own place.</summary>
    public int? Colour { get; init; }
}

/// <summary>An axis fits its data unless told otherwise.</summary>
internal sealed record ChartAxis(string Title)
{
    public bool Logarithmic { get; init; }

    public double Min { get; init; } = double.NaN;

    public double Max { get; init; } = double.NaN;

    /// <summary>Names for the positions 0, 1, 2 and so on.</summary>
    public IReadOnlyList<string>? Labels { get; init; }
}

internal abstract record Figure(ChartAxis X, ChartAxis Y)
{
    public string? Title { get; init; }
}

/// <summary>Lines and dots over two axes.</summary>
internal sealed record Chart(ChartAxis X, ChartAxis Y, IReadOnlyList<ChartSeries> Series) : Figure(X, Y);

/// <summary>Values[i, j] on an even grid from each axis's Min to its Max, with i along x.</summary>
internal sealed record HeatMap(ChartAxis X, ChartAxis Y, string ValueTitle, double[,] Values) : Figure(X, Y);
