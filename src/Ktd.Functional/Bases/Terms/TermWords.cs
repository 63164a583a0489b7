using static System.FormattableString;

namespace Ktd.Functional;

/// <summary>Puts terms into words, in the columns' own units.</summary>
internal sealed class TermWords(Basis basis)
{
    private const int MostListed = 6;

    private readonly int numbers = basis.Scalings.Count;

    /// <summary>The score's name, which is no column's.</summary>
    private string ScoreName => Enumerable.Range(0, int.MaxValue).Select(primes => "score" + new string('\'', primes))
        .First(name => !basis.Schema.Columns.All.Any(column => column.Name == name));

    /// <summary>Such as <c>(seats above 12) where plan is pro</c>.</summary>
    public string Name(Term term) =>
        term.Factors.Length == 0 ? "constant" : (string.Join(" * ", Amounts(term)) + Conditions(term)).TrimStart();

    /// <summary>What the term adds to a value, such as <c>+3.5 * (seats above 12) where plan is pro</c>.</summary>
    public string Sentence(Term term, double coefficient)
    {
        var perUnit = term.Factors.Where(IsAmount).Aggregate(coefficient, (amount, factor) => amount / ScalingOf(factor).Deviation);
        return string.Join(" * ", Amounts(term).Prepend(Signed(perUnit))) + (term.Factors.Length == 0 ? " everywhere" : Conditions(term));
    }

    /// <summary>The score as a sum of the columns, the heaviest first, or null if no term reads it.</summary>
    public string? Score()
    {
        var weights = basis.Terms!.Score;
        double PerUnit(int column) => weights[column] / basis.Scalings[column].Deviation;
        int[] used = [.. Enumerable.Range(0, weights.Count).Where(i => weights[i] != 0).OrderByDescending(i => Math.Abs(weights[i]))];
        var offset = -used.Sum(column => PerUnit(column) * basis.Scalings[column].Mean);
        var parts = used.Select(column => $" {Signed(PerUnit(column)).Insert(1, " ")} * {basis.Schema.NumberNames[column]}");
        return used.Length == 0 ? null : Invariant($"{ScoreName} = {offset:G4}{string.Concat(parts)}");
    }

    private static bool IsAmount(Factor factor) => !factor.IsStep && !factor.IsText;

    private static string Signed(double number) => (number < 0 ? "-" : "+") + Figure(Math.Abs(number), Math.Abs(number));

    /// <summary>To about a thousandth of the scale, and with no exponent where it can be.</summary>
    private static string Figure(double number, double scale)
    {
        var places = 3 - (int)Math.Ceiling(Math.Log10(Math.Max(scale, 1e-300)));
        var unit = Math.Pow(10, -places);
        return Invariant($"{(Math.Round(number / unit) * unit) + 0.0:G14}");
    }

    private Scaling ScalingOf(Factor factor) => factor.Column < numbers ? basis.Scalings[factor.Column] : Scaling.Identity;

    private IEnumerable<string> Amounts(Term term) => term.Factors.Where(IsAmount).Select(OfNumber);

    private string Conditions(Term term)
    {
        var conditions = term.Factors.Where(factor => factor.IsStep).Select(OfNumber)
            .Concat(term.Factors.Where(factor => factor.IsText).Select(OfText));
        return string.Concat(conditions.Select((condition, i) => (i == 0 ? " where " : " and ") + condition));
    }

    private string OfNumber(Factor factor)
    {
        var name = factor.Column < numbers ? basis.Schema.NumberNames[factor.Column] : ScoreName;
        var scaling = ScalingOf(factor);
        var knot = Figure(scaling.Mean + (factor.Knot * scaling.Deviation), scaling.Deviation);
        return factor.Shape switch
        {
            Shape.HingeAbove => $"({name} above {knot})",
            Shape.HingeBelow => $"({name} below {knot})",
            Shape.StepAbove => $"{name} > {knot}",
            Shape.StepBelow => $"{name} <= {knot}",
            _ when knot == "0" => name,
            _ => knot.StartsWith('-') ? $"({name} + {knot[1..]})" : $"({name} - {knot})",
        };
    }

    private string OfText(Factor factor)
    {
        var text = factor.Column - numbers - 1;
        string[] values = [.. factor.Levels.All.Take(MostListed).Select(place => basis.Levels[text][place])];
        var others = factor.Levels.Count - values.Length;
        values = others > 0 ? [.. values, Invariant($"{others} more")] : values;
        var list = values is [var only] ? only : $"{string.Join(", ", values[..^1])} or {values[^1]}";
        return $"{basis.Schema.TextNames[text]} {(factor.Shape == Shape.Among ? "is" : "is not")} {list}";
    }
}
