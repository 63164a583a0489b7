using System.Globalization;
using System.Xml.Linq;
using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;

namespace Ktd.Functional.Cli;

/// <summary>Draws a figure as an SVG element that needs no other file.</summary>
internal static class Svg
{
    private const int Width = 860;
    private const int Height = 460;
    private const int LabelLength = 28;

    private static readonly OxyColor Ink = OxyColor.Parse("#24292f");
    private static readonly OxyColor Grey = OxyColor.Parse("#6e7781");

    // Okabe and Ito's colours, which stay apart under colour blindness.
    private static readonly OxyColor[] Palette =
        Array.ConvertAll(["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"], OxyColor.Parse);

    /// <summary>The <paramref name="id"/> keeps this figure's clip paths apart from those of others on its page.</summary>
    public static string Draw(Figure figure, string id = "figure")
    {
        var plot = new PlotModel
        {
            Title = figure.Title is null ? null : Plain(figure.Title),
            TitleFontSize = 16,
            TitlePadding = 10,
            Culture = CultureInfo.InvariantCulture,
            DefaultFont = "Helvetica, Arial, sans-serif",
            DefaultFontSize = 13,
            TextColor = Ink,
            Background = OxyColors.White,
            Padding = new OxyThickness(12, 12, 24, 12),
            PlotAreaBorderColor = Grey,
            PlotAreaBorderThickness = new OxyThickness(1, 0, 0, 1),
            Axes = { ToAxis(figure.X, AxisPosition.Bottom), ToAxis(figure.Y, AxisPosition.Left) },
        };
        if (figure is HeatMap map)
        {
            AddCells(plot, map);
            return Export(plot, 600, Height + 40, id);
        }

        AddSeries(plot, (Chart)figure);
        return Export(plot, Width, Math.Max(Height, 110 + (20 * (figure.Y.Labels?.Count ?? 0))), id);
    }

    private static Axis ToAxis(ChartAxis source, AxisPosition position)
    {
        Axis axis = source.Logarithmic ? new LogarithmicAxis() : new LinearAxis();
        (axis.Position, axis.Title, axis.Minimum, axis.Maximum) = (position, Plain(source.Title), source.Min, source.Max);
        (axis.MajorGridlineStyle, axis.MajorGridlineColor, axis.TicklineColor) = (LineStyle.Solid, OxyColor.Parse("#e8ebef"), Grey);
        (axis.MinorTickSize, axis.AxisTitleDistance, axis.MinimumPadding, axis.MaximumPadding) = (0, 10, 0.03, 0.03);
        (axis.IntervalLength, axis.ClipTitle) = (position == AxisPosition.Bottom ? 80 : 50, false);
        axis.LabelFormatter = value =>
        {
            var isModerate = Math.Abs(value) is 0 or (>= 1e-4 and < 1e10);
            return value.ToString(isModerate ? "#,0.########" : "0.###e0", CultureInfo.InvariantCulture);
        };
        if (source.Labels is { Count: > 0 } labels)
        {
            (axis.Minimum, axis.Maximum, axis.MajorStep, axis.MinorStep) = (-0.5, labels.Count - 0.5, 1, 1);
            axis.Angle = position == AxisPosition.Bottom && labels.Sum(label => label.Length + 2) > 90 ? -45 : 0;
            axis.LabelFormatter = value => labels.ElementAtOrDefault((int)Math.Round(value)) is { } label
                ? Plain(label.Length > LabelLength ? $"{label[..LabelLength]}..." : label)
                : "";
        }

        return axis;
    }

    private static void AddSeries(PlotModel plot, Chart chart)
    {
        plot.Legends.Add(new Legend
        {
            LegendPlacement = LegendPlacement.Outside,
            LegendPosition = LegendPosition.TopLeft,
            LegendOrientation = LegendOrientation.Horizontal,
            LegendFontSize = 13,
            LegendSymbolLength = 22,
            LegendItemSpacing = 14,
            LegendLineSpacing = 4,
            LegendPadding = 2,
        });
        foreach (var (index, series) in chart.Series.Index())
        {
            var placed = series.Points.Select(point => OnAxis(point, chart.Y));
            var points = placed.Where(point => double.IsFinite(point.X) && double.IsFinite(point.Y)).ToList();
            var colour = series.Style == SeriesStyle.Reference ? Grey : Palette[(series.Colour ?? index) % Palette.Length];
            AddUncertainty(plot, series.Style, [.. points.Where(point => point.HasBand)], colour);
            var dots = series.Style == SeriesStyle.Dots || points.Count == 1;
            var line = new LineSeries
            {
                Title = series.Name is null ? null : Plain(series.Name),
                Color = dots ? OxyColors.Transparent : colour,
                StrokeThickness = series.Style == SeriesStyle.Reference ? 1.25 : 2.25,
                LineStyle = dots ? LineStyle.None : LineStyle.Solid,
                Dashes = series.Style == SeriesStyle.Reference ? [7, 5] : null,
                LineJoin = LineJoin.Round,
                MarkerType = dots ? MarkerType.Circle : MarkerType.None,
                MarkerFill = colour,
                MarkerSize = points.Count > 100 ? 2 : 4,
            };
            line.Points.AddRange(points.Select(point => new DataPoint(point.X, point.Y)));
            plot.Series.Add(line);
        }
    }

    /// <summary>A logarithmic axis has no place for a band that reaches zero. Infinity runs off the top of a fixed axis.</summary>
    private static ChartPoint OnAxis(ChartPoint point, ChartAxis axis)
    {
        double Drawn(double y) => double.IsPositiveInfinity(y) ? axis.Max + (axis.Max - axis.Min) : y;
        var low = axis.Logarithmic && point.Low <= 0 ? (axis.Min > 0 ? axis.Min : point.Y / 10) : point.Low;
        return new(point.X, Drawn(point.Y), Drawn(low), Drawn(point.High));
    }

    private static void AddUncertainty(PlotModel plot, SeriesStyle style, List<ChartPoint> points, OxyColor colour)
    {
        if (style == SeriesStyle.Dots)
        {
            var bars = new LineSeries { Color = OxyColor.FromAColor(150, colour), StrokeThickness = 1.5, MinimumSegmentLength = 0 };
            static DataPoint[] Bar(ChartPoint point) => [new(point.X, point.Low), new(point.X, point.High), DataPoint.Undefined];
            bars.Points.AddRange(points.SelectMany(Bar));
            plot.Series.Add(bars);
        }
        else if (points.Count > 0)
        {
            var fill = OxyColor.FromAColor(45, colour);
            var band = new AreaSeries { Fill = fill, Color = OxyColors.Transparent, Color2 = OxyColors.Transparent };
            band.Points.AddRange(points.Select(point => new DataPoint(point.X, point.Low)));
            band.Points2.AddRange(points.Select(point => new DataPoint(point.X, point.High)));
            plot.Series.Insert(0, band);
        }
    }

    private static void AddCells(PlotModel plot, HeatMap map)
    {
        plot.Axes.Add(new LinearColorAxis
        {
            Position = AxisPosition.Right,
            Title = Plain(map.ValueTitle),
            Palette = OxyPalettes.Viridis(64),
            AxisTitleDistance = 10,
            AxisDistance = 8,
            MinorTickSize = 0,
        });
        var (x, y) = (map.X, map.Y);
        plot.Series.Add(new HeatMapSeries { X0 = x.Min, X1 = x.Max, Y0 = y.Min, Y1 = y.Max, Data = map.Values, Interpolate = true });
    }

    private static string Export(PlotModel plot, int width, int height, string id)
    {
        var svg = XElement.Parse(SvgExporter.ExportToString(plot, width, height, isDocument: false, new TextMeasurer()));
        if (plot.GetLastPlotException() is { } failure)
        {
            throw new InvalidOperationException($"A chart could not be drawn: {failure.Message}", failure);
        }

        svg.SetAttributeValue("width", width);
        svg.SetAttributeValue("height", height);
        svg.SetAttributeValue("viewBox", FormattableString.Invariant($"0 0 {width} {height}"));
        svg.SetAttributeValue("role", "img");
        foreach (var attribute in svg.Descendants().Attributes().Where(attribute => attribute.Name.LocalName is "id" or "clip-path"))
        {
            attribute.Value = attribute.Value.Replace("clipPath", $"{id}-clip", StringComparison.Ordinal);
        }

        return svg.ToString(SaveOptions.DisableFormatting);
    }

    /// <summary>Text that XML can hold, and in which OxyPlot finds no subscript or superscript.</summary>
    private static string Plain(string text) =>
        string.Concat(SafeText.Line(text).EnumerateRunes().Select(rune => rune.Value is 0xFFFE or 0xFFFF ? "\uFFFD" : rune.ToString()))
            .Replace("_{", "_\u200B{", StringComparison.Ordinal)
            .Replace("^{", "^\u200B{", StringComparison.Ordinal);

    /// <summary>OxyPlot's own measure is in points, a quarter short of the pixels that a browser draws.</summary>
    private sealed class TextMeasurer() : PdfRenderContext(1, 1, OxyColors.White)
    {
        public override OxySize MeasureText(string text, string fontFamily, double fontSize, double fontWeight) =>
            base.MeasureText(text, "Helvetica", fontSize * 4 / 3, fontWeight);
    }
}
