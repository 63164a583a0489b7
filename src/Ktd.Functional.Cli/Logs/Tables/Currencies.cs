using System.Collections.Concurrent;

namespace Ktd.Functional.Cli;

/// <summary>Keeps each column to one currency, since amounts in two cannot be added.</summary>
internal sealed class Currencies
{
    private readonly ConcurrentDictionary<string, (string Currency, string Place)> firstSeen = new();

    /// <summary>Amounts may also be plain numbers, with their currency in a column beside them.</summary>
    public static IEnumerable<string> Doubts(Table table)
    {
        foreach (var (column, name) in table.Names.Index().Where(name => Heading.Key(name.Item) is "currency" or "currencycode" or "ccy"))
        {
            var currencies = table.FirstCells(column).Where(cell => !Cell.IsMissing(cell)).Distinct(StringComparer.OrdinalIgnoreCase);
            if (currencies.Skip(1).Any())
            {
                yield return $"warning: {table.File}: column {SafeText.Quote(name)} holds {SafeText.List(currencies)}. " +
                    "Amounts are added as they stand, so the rewards must all be in one currency.";
            }
        }
    }

    /// <summary>This is no bad row to skip: the rows in one currency are not a fair part of the log.</summary>
    public void Require(string currency, string column, string place)
    {
        var first = firstSeen.GetOrAdd(Heading.Key(column), (currency, place));
        if (first.Currency != currency)
        {
            throw new DataException(
                $"{place}: the amount is in {currency}, but {first.Place} is in {first.Currency}. Convert them to one currency.");
        }
    }
}
