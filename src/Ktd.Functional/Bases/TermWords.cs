using static System.FormattableString;

namespace Ktd.Functional;

/// <summary>Puts terms into words, in the columns' own units.</summary>
internal sealed class TermWords(Basis basis)
{
    private const int MostListed = 6;

    private readonly Inputs inputs = Inputs.Of(basis);

    /// <summary>The score's name, which is no column's.</summary>
    private string ScoreName => Enumerable.Range(0, int.MaxValue).Select(primes => "score" + new string('\'', primes))
        .First(name => !basis.Schema.Columns.All.Any(column => column.Name == name));

    /// <summary>Such as <c>(seats above 12) where plan is pro</c>.</summary>
    public string Name(Term term) =>
        term.Factors.Length == 0 ? "constant" : (string.Join(" * ", Amounts(term)) + Conditions(term)).TrimStart();

    /// <summary>What the term adds to a value, such as <c>+3.5 * (seats above 12) where plan is pro</c>.</summary>
    public string Sentence(Term term, double coefficient)
    {
        var perUnit = term.Factors.Where(IsAmount).Aggregate(coefficient, (amount, factor) => amount / ScalingOf(factor.Column).Deviation);
        return string.Join(" * ", Amounts(term).Prepend(Signed(perUnit))) + (term.Factors.Length == 0 ? " everywhere" : Conditions(term));
    }

    /// <summary>The score as a sum of the columns, the heaviest first, or null if no term reads it.</summary>
    public string? Score()
    {
        var weights = basis.Terms!.Score;
        double PerUnit(int column) => weights[column] / ScalingOf(column).Deviation;
        int[] used = [.. Enumerable.Range(0, weights.Count).Where(i => weights[i] != 0).OrderByDescending(i => Math.Abs(weights[i]))];
        var offset = -used.Sum(column => PerUnit(column) * ScalingOf(column).Mean);
        var parts = used.Select(column => $" {Signed(PerUnit(column)).Insert(1, " ")} * {NameOf(column)}");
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

    private Scaling ScalingOf(int input)
    {
        if (input == inputs.Score)
        {
            return Scaling.Identity;
        }

        var scaling = basis.Scalings[input % inputs.Numbers];
        return input < inputs.Numbers ? scaling : Scaling.Identity with { Mean = Inputs.Logarithm(scaling.Mean, scaling) };
    }

    private string NameOf(int input)
    {
        if (input == inputs.Score)
        {
            return ScoreName;
        }

        var column = input % inputs.Numbers;
        var name = basis.Schema.NumberNames[column];
        return basis.Scalings[column].Range.Min switch
        {
            _ when input == column => name,
            > 0 => $"log({name})",
            0 => $"log(1 + {name})",
            _ => $"sign({name}) * log(1 + |{name}|)",
        };
    }

    private IEnumerable<string> Amounts(Term term) => term.Factors.Where(IsAmount).Select(OfNumber);

    private string Conditions(Term term)
    {
        var conditions = term.Factors.Where(factor => factor.IsStep).Select(OfNumber)
            .Concat(term.Factors.Where(factor => factor.IsText).Select(OfText));
        return string.Concat(conditions.Select((condition, i) => (i == 0 ? " where " : " and ") + condition));
    }

    private string OfNumber(Factor factor)
    {
        var name = NameOf(factor.Column);
        var scaling = ScalingOf(factor.Column);
        var place = scaling.Mean + (factor.Knot * scaling.Deviation);

        // In a skewed column, a knot can be far smaller than the deviation.
        var own = factor.Shape == Shape.Line ? scaling.Deviation : Math.Max(10 * Math.Abs(place), 1e-9 * scaling.Deviation);
        var knot = Figure(place, Math.Min(own, scaling.Deviation));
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
        var text = factor.Column - inputs.Text(0);
        string[] values = [.. factor.Levels.All.Take(MostListed).Select(place => basis.Levels[text][place])];
        var others = factor.Levels.Count - values.Length;
        values = others > 0 ? [.. values, Invariant($"{others} more")] : values;
        var list = values is [var only] ? only : $"{string.Join(", ", values[..^1])} or {values[^1]}";
        return $"{basis.Schema.TextNames[text]} {(factor.Shape == Shape.Among ? "is" : "is not")} {list}";
    }
}
