using System.Xml.Linq;

namespace Ktd.Functional.Cli.Tests.Experiments;

public class ReportTests
{
    private const string Markup = "<b>R&D</b> \"x_{1}\" 日本語 \u001b\ud800\uffff";

    [Fact]
    public void Text_stays_text_wherever_it_is_put()
    {
        var labelled = new ChartAxis(Markup) { Labels = [Markup, "b"] };
        var chart = new Chart(labelled, new(Markup), [new(Markup, [new(0, 1), new(1, 2)])]) { Title = Markup };
        var page = new HtmlPage(Markup).Heading(Markup).Paragraph(Markup).Code(Markup);
        var html = page.Table([Markup], [[Markup]]).Figure(chart, Markup).ToString();

        var texts = Body(html).DescendantNodes().OfType<XText>().Select(text => text.Value.Replace("\u200B", ""));
        Assert.Equal(12, texts.Count(text => text.StartsWith("<b>R&D</b> \"x_{1}\" 日本語", StringComparison.Ordinal)));
        Assert.DoesNotContain("<b>", html);
        Assert.DoesNotContain('\u001b', html);
    }

    [Fact]
    public void Figures_on_one_page_clip_by_their_own_paths()
    {
        var chart = new Chart(new("x"), new("y"), [new("a", [new(0, 1), new(1, 2)])]);
        var body = Body(new HtmlPage("t").Figure(chart, "one").Figure(chart, "two").ToString());
        var ids = body.Descendants().Attributes("id").Select(id => $"url(#{id.Value})").ToList();

        Assert.NotEmpty(ids);
        Assert.Distinct(ids);
        Assert.Equal(ids, body.Descendants().Attributes("clip-path").Select(use => use.Value));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Awkward_data_still_draws(bool logarithmic)
    {
        ChartPoint[][] cases =
        [
            [], [new(1, 1)], [new(1, 5), new(2, 5)], [new(1, 0), new(2, 0)],
            [new(1, 1e-300), new(2, 1e300)], [new(1, 1e15), new(2, 1e15 + 0.125)],
            [new(1, double.NaN), new(2, 1, -1, 3), new(3, 2, 1, double.PositiveInfinity), new(4, double.PositiveInfinity)],
        ];
        foreach (var style in Enum.GetValues<SeriesStyle>())
        {
            var charts = cases.Select(points => new Chart(new("x"), new("y") { Logarithmic = logarithmic }, [new("a", points, style)]));
            Assert.All(charts, chart => Assert.DoesNotMatch("NaN|Infinity", Svg.Draw(chart)));
        }
    }

    // The body is well-formed XML, but for the one character that HTML allows and XML does not.
    private static XElement Body(string html)
    {
        var body = html[html.IndexOf("<body>", StringComparison.Ordinal)..html.IndexOf("</html>", StringComparison.Ordinal)];
        return XElement.Parse(body.Replace("\uffff", ""));
    }
}
