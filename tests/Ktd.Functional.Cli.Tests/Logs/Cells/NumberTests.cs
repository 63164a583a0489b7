namespace Ktd.Functional.Cli.Tests;

public sealed class NumberTests
{
    [Theory]
    [InlineData(1200, "$1,200.00|$1,200|$ 1200|US$1,200.00|USD 1,200.00|1200 USD|1.200,00 €|1\u00A0200\u00A0€|R$ 1.200,00|1200,- €|¥1,200")]
    [InlineData(1250.5, "1.250,50 €|€1,250.50|€ 1.250,5|CHF 1'250.50|1 250,50 zł|kr. 1.250,50|1250,50 kr.|£1250.5|+$1,250.50")]
    [InlineData(-1200.5, "-$1,200.50|$-1,200.50|($1,200.50)|$ (1,200.50)|\u22121.200,50 €|1.200,50- €|(1.200,50 €)|$1,200.50-")]
    [InlineData(1234567.5, "₹12,34,567.50|12,34,567.5|1,234,567.5|1.234.567,5|1 234 567,5")]
    [InlineData(0.5, "$.50|$0.500|0,5€")]
    [InlineData(0, "$ -|$-|- €|$0")]
    public void Money_is_its_amount(double value, string spellings) =>
        Assert.All(spellings.Split('|'), text => Assert.Equal([value], Numbers([text])));

    [Theory]
    [InlineData("$|$$5|$5€|$5k|$1.2M|-$-5|(-$5)|$(5|$1,2,3|$5 6|5 apples|TOP 10|5%|1,23,4|(1,2)|-3-|$five")]
    public void What_only_resembles_money_is_a_bad_cell(string texts) =>
        Assert.All(texts.Split('|'), text => Assert.Contains("line 2", Assert.Throws<BadRowException>(() => Numbers([text])).Message));

    [Theory]
    [InlineData("1.250 €", "2,50 €", 1250)]
    [InlineData("1,799 €", "2,50 €", 1.799)]
    [InlineData("€1,250", "€2.50", 1250)]
    [InlineData("$1.250", "$2.50", 1.25)]
    [InlineData("1,250", "1,000.5", 1250)]
    [InlineData("1,250", "1,000,000", 1250)]
    public void A_mark_that_could_go_either_way_needs_a_cell_that_shows_it(string doubtful, string proof, double value)
    {
        Assert.Contains("--decimal", Assert.Throws<BadRowException>(() => Numbers([doubtful])).Message);
        Assert.Equal(value, Numbers([doubtful, proof])[0]);
    }

    [Fact]
    public void Two_currencies_in_a_column_are_refused_even_when_bad_rows_are_skipped()
    {
        Reading.Skipping.Refuses("state,reward,done\na,$5,1\na,7,1\na,€5,1\n", "line 4, column 2 (reward)", "in €", "line 2", "in $");
        Assert.Equal([5, 6, 7], Numbers(["$5", "6 USD", "US$7"]));
        Assert.Equal("2>5>!", Reading.Plain.Of("price,reward,done\n€2,$5,1\n"));
    }

    [Fact]
    public void A_column_of_several_currencies_gets_a_warning()
    {
        const string Log = "state,currency,reward,done\na,USD,5,1\na,EUR,5,1\n";
        Assert.Contains("'currency' holds USD, EUR", Reading.Plain.Notices(Log));
        Assert.DoesNotContain("holds", Reading.Plain.Notices(Log.Replace("EUR", "usd")));
    }

    [Fact]
    public void A_missing_cell_is_told_from_a_bad_one()
    {
        using var gaps = Tables.OfColumn(["-1", "", "NA", "null", "NaN", "#N/A", "?", "-", @"\N", "0"]);
        Assert.Equal([-1, null, null, null, null, null, null, null, null, 0], Tables.Read(gaps, cells => cells.NumberOrMissing(0)));
        Assert.All(["n/q", "inf", "#DIV/0!", "1..2"], text =>
        {
            using var bad = Tables.OfColumn([text]);
            Assert.Throws<BadRowException>(() => Tables.Read(bad, cells => cells.NumberOrMissing(0)));
        });

        using var names = Tables.OfColumn(["EU", "", "NA"]);
        Assert.Equal(["EU", null, "NA"], Tables.Read(names, cells => cells.LabelOrMissing(0)));
    }

    private static List<double> Numbers(string[] texts)
    {
        using var table = Tables.OfColumn(texts);
        return Tables.Read(table, cells => cells.Number(0));
    }
}
