namespace Ktd.Functional.Cli;

/// <summary>Reads one file's numbers, with the decimal mark that its cells prove. A cell that could go either way is refused.</summary>
internal sealed class NumberReader
{
    private const char Unknown = '\0';
    private const int MostVotes = 200;
    private readonly bool isStated;
    private readonly bool hasSemicolons;

    // Money is formatted for people, so it may have another mark than the file's plain numbers.
    private char moneyMark;

    // Whether some cell, such as 1,234.5 or 1,234,567, has shown that the mark which is not the decimal one groups thousands.
    private bool groupsThousands;

    public NumberReader(char? statedMark, bool hasSemicolons, IEnumerable<string> sample)
    {
        isStated = statedMark is not null;
        this.hasSemicolons = hasSemicolons;
        var marked = sample.Where(cell => cell.AsSpan().ContainsAny('.', ','));
        moneyMark = statedMark ?? Majority(marked.Select(ProvenMoneyMark));
        Mark = statedMark ?? Majority(marked.Select(cell => ProvenMark(cell)));
        groupsThousands = Mark != Unknown && marked.Any(cell => cell.Contains(Other(Mark)) && ProvenMark(cell) == Mark);
    }

    public char Mark { get; private set; }

    /// <summary>Null if the cell is a number, and otherwise what is wrong with it.</summary>
    /// <param name="currency">Null unless the cell is money.</param>
    public string? Read(ReadOnlySpan<char> text, out double value, out string? currency)
    {
        currency = null;
        if ((Mark != Unknown || !text.Contains('.')) && Number.TryPlain(text, Mark == ',' ? ',' : '.', out value))
        {
            return null;
        }

        if (Cell.Truth(text) is { } truth)
        {
            value = truth ? 1 : 0;
            return null;
        }

        if (Money.TrySplit(text, out var money))
        {
            currency = money.Currency;
            return ReadMoney(text, money, out value);
        }

        if (AccountingLoss(text) is [>= '0' and <= '9', ..] loss)
        {
            var problem = ReadMarked(loss, text, out value);
            value = 0 - value;
            return problem;
        }

        return ReadMarked(text, text, out value);
    }

    private static char Other(char mark) => mark == ',' ? '.' : ',';

    private static char ProvenMark(ReadOnlySpan<char> text) => Readings.Of(text).ProvenMark;

    private static char ProvenMoneyMark(string cell) => Money.TrySplit(cell, out var money) ? ProvenMark(money.Amount) : Unknown;

    private static char Majority(IEnumerable<char> marks) =>
        marks.Where(mark => mark != Unknown).Take(MostVotes).CountBy(mark => mark).DefaultIfEmpty().MaxBy(votes => votes.Value).Key;

    /// <summary>The digits of (3) or 3-, as accounts write a loss. (1,2) is a pair unless the numbers have commas.</summary>
    private ReadOnlySpan<char> AccountingLoss(ReadOnlySpan<char> text) => text switch
    {
        ['(', .. var digits, ')'] when !digits.Contains(',') || digits.Contains('.') || Mark == ',' || groupsThousands => digits,
        [.. var digits, '-'] => digits,
        _ => [],
    };

    private string? ReadMarked(ReadOnlySpan<char> digits, ReadOnlySpan<char> text, out double value)
    {
        var readings = Readings.Of(digits);
        if (readings.Differ)
        {
            // As in 1.234. Outside a file with semicolons, a point is a decimal point until some cell shows otherwise.
            var written = text.Contains('.') ? '.' : ',';
            Mark = Mark == Unknown && written == '.' && !hasSemicolons ? '.' : Mark;
            return readings.Choose(isStated || groupsThousands || Mark == written ? Mark : Unknown, text, out value);
        }

        Mark = Mark == Unknown ? readings.ProvenMark : Mark;
        groupsThousands |= Mark != Unknown && readings.ProvenMark == Mark && text.Contains(Other(Mark));
        return readings.Choose(Mark, text, out value);
    }

    private string? ReadMoney(ReadOnlySpan<char> text, Money money, out double value)
    {
        var readings = Readings.Of(money.Amount);
        moneyMark = moneyMark == Unknown ? readings.ProvenMark : moneyMark;
        if (moneyMark == Unknown && money.HasGroupingComma && readings.Differ && money.Amount.Contains(',') && Mark != ',')
        {
            moneyMark = '.';
        }

        var problem = readings.Choose(moneyMark, text, out value);
        value = money.IsNegative ? 0 - value : value;
        return problem;
    }

    /// <summary>A cell's value under each decimal mark, or null where it has none.</summary>
    private readonly record struct Readings(double? Point, double? Comma)
    {
        public bool Differ => Point is not null && Comma is not null && Point != Comma;

        public char ProvenMark => (Point, Comma) switch { (not null, null) => '.', (null, not null) => ',', _ => Unknown };

        public static Readings Of(ReadOnlySpan<char> text) => new(Number.Under('.', text), Number.Under(',', text));

        public string? Choose(char mark, ReadOnlySpan<char> cell, out double value)
        {
            var chosen = mark == ',' ? Comma : Point;
            value = chosen ?? 0;
            if (Point is null && Comma is null)
            {
                return cell.IsEmpty ? "the cell is empty, but a number is needed." : $"{SafeText.Quote(cell)} is not a finite number.";
            }

            if (Differ && mark == Unknown)
            {
                return $"{SafeText.Quote(cell)} could be {Point} or {Comma}. Say which with --decimal point or --decimal comma.";
            }

            var markName = mark == ',' ? "comma" : "point";
            return chosen is null ? $"{SafeText.Quote(cell)} does not fit the file's decimal {markName} (--decimal sets it)." : null;
        }
    }
}
