using System.Globalization;

namespace Ktd.Functional.Cli;

/// <summary>A cell such as $1,200.00, 1.250,50 €, CHF -12 or ($5), taken apart.</summary>
internal readonly ref struct Money
{
    // Each spelling, with the one that stands for its currency. Codes that are also words, such as ALL, TOP and TRY, are left out.
    private static readonly Dictionary<string, string>.AlternateLookup<ReadOnlySpan<char>> Currencies = Spellings(
        "$ USD US$", "€ EUR", "£ GBP", "¥ ￥ JPY 円", "CNY RMB CN¥ 元", "₹ INR Rs Rs.", "₩ KRW 원", "₽ RUB руб руб.", "R$ BRL",
        "CAD C$ CA$", "AUD A$ AU$", "NZD NZ$", "HKD HK$", "SGD S$", "MXN MX$", "TWD NT$", "CHF Fr.", "kr kr.", "SEK", "NOK", "DKK",
        "zł PLN", "Kč CZK", "Ft HUF", "lei RON", "₪ ILS", "₴ UAH", "₦ NGN", "₫ VND", "฿ THB", "Rp IDR", "ZAR", "AED", "SAR", "MYR",
        "ARS", "CLP");

    /// <summary>The digits with their separators, and no sign.</summary>
    public ReadOnlySpan<char> Amount { get; private init; }

    public string Currency { get; private init; }

    public bool IsNegative { get; private init; }

    /// <summary>Whether it is written as in countries where a comma only ever groups thousands.</summary>
    public bool HasGroupingComma { get; private init; }

    public static bool IsMoney(ReadOnlySpan<char> text) =>
        TrySplit(text, out var money) && (Number.Under('.', money.Amount) ?? Number.Under(',', money.Amount)) is not null;

    public static bool TrySplit(ReadOnlySpan<char> text, out Money money)
    {
        money = default;
        var negations = 0;
        text = WithoutSign(text, ref negations);
        var first = text.IndexOfAnyInRange('0', '9');
        if (first < 0)
        {
            return TryZero(text, negations, out money);
        }

        var before = text[..first].TrimEnd("-+\u2212( \u00A0\u202F");
        var after = text[(text.LastIndexOfAnyInRange('0', '9') + 1)..].TrimStart("-\u2013,.) \u00A0\u202F");
        if (before is [.., '.' or ','] && !Currencies.ContainsKey(before))
        {
            before = before[..^1].TrimEnd();
        }

        if (before.IsEmpty == after.IsEmpty || CurrencyOf(before.IsEmpty ? after : before) is not { } currency)
        {
            return false;
        }

        var amount = Cell.Trim(text[before.Length..^after.Length]);
        amount = WithoutSign(HasDashForCents(amount) ? amount[..^2] : amount, ref negations);
        money = new Money
        {
            Amount = amount,
            Currency = currency,
            IsNegative = negations == 1,
            HasGroupingComma = !before.IsEmpty && currency is "$" or "£" or "¥" or "₹" or "₩",
        };
        return negations <= 1 && amount is [not ('-' or '+' or '\u2212'), ..];
    }

    // A spreadsheet's accounting format writes zero as "$ -" or "- €".
    private static bool TryZero(ReadOnlySpan<char> symbol, int dashes, out Money money)
    {
        var currency = dashes == 1 ? CurrencyOf(symbol) : null;
        money = new Money { Amount = "0", Currency = currency ?? "" };
        return currency is not null;
    }

    private static bool HasDashForCents(ReadOnlySpan<char> text) => text is [.., >= '0' and <= '9', ',' or '.', '-' or '\u2013'];

    private static ReadOnlySpan<char> WithoutSign(ReadOnlySpan<char> text, scoped ref int negations)
    {
        var unsigned = text switch
        {
            ['(', .. var inner, ')'] => inner,
            ['-' or '\u2212' or '+', .. var rest] => rest,
            [.. var rest, '-'] when !HasDashForCents(text) => rest,
            _ => text,
        };
        negations += unsigned.Length < text.Length && text[0] != '+' ? 1 : 0;
        return Cell.Trim(unsigned);
    }

    private static string? CurrencyOf(ReadOnlySpan<char> symbol)
    {
        if (Currencies.TryGetValue(symbol, out var currency))
        {
            return currency;
        }

        return symbol is [var sign] && char.GetUnicodeCategory(sign) == UnicodeCategory.CurrencySymbol ? sign.ToString() : null;
    }

    private static Dictionary<string, string>.AlternateLookup<ReadOnlySpan<char>> Spellings(params string[] currencies) => currencies
        .Select(currency => currency.Split(' '))
        .SelectMany(spellings => spellings.Select(spelling => (spelling, spellings[0])))
        .ToDictionary()
        .GetAlternateLookup<ReadOnlySpan<char>>();
}
