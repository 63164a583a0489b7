namespace Ktd.Functional;

/// <summary>The terms that were selected from a log.</summary>
/// <param name="Terms">The terms, starting with the constant.</param>
/// <param name="Score">
/// The weight of each standardised number in their score, or none. Terms read the score as one more column, so that a few of them can
/// bend along a direction that no single column has.
/// </param>
internal sealed record TermSet(Items<Term> Terms, Items<double> Score)
{
    public static TermSet Constant { get; } = new(new[] { Term.Constant }, default);

    /// <summary>The standard deviation of each term over the log, or none if that was not measured.</summary>
    public Items<double> Deviations { get; init; }

    /// <summary>How far each column moved the values of the log, numbers before texts, or none if that was not measured.</summary>
    public Items<double> ColumnEffects { get; init; }

    public bool Uses(int column) => Array.Exists(Terms.All, term => term.Uses(column));

    /// <summary>Whether terms that were read from a snapshot can be worked out from these columns.</summary>
    public bool Fits(Basis basis)
    {
        var (numbers, texts) = (basis.Scalings.Count, basis.Levels.Count);
        bool IsSound(Factor factor) => factor.IsText
            ? factor.Column > numbers && factor.Column <= numbers + texts && AreValuesOf(factor.Column - numbers - 1, factor.Levels.All)
            : factor.Column < numbers + Math.Sign(Score.Count);
        bool AreValuesOf(int text, int[] places) => places.Length > 0 && places.All(place => place < basis.Levels[text].Count);

        return Terms.All is [{ Factors: [] }, ..] && Terms.Count <= Stepwise.MostTerms
            && Terms.All.All(term => term.Factors.Length <= Term.MaxFactors && term.Factors.All(IsSound))
            && (Score.Count == 0 || Score.Count == numbers)
            && (Deviations.Count == 0 || Deviations.Count == Terms.Count)
            && (ColumnEffects.Count == 0 || ColumnEffects.Count == numbers + texts);
    }

    /// <summary>The features of the terms. Beyond the range of the log, products stay flat and single factors go straight on.</summary>
    public Features<Observation> ToFeatures(Basis basis)
    {
        var reader = new InputReader(basis, Score);
        var terms = Terms.All;
        Factor[] factors = [.. terms.Where(term => term.Factors.Length > 1).SelectMany(term => term.Factors).Distinct()];
        var places = Array.ConvertAll(terms, term => Array.ConvertAll(term.Factors, factor => Array.IndexOf(factors, factor)));
        return Features.Dense<Observation>(terms.Length, (state, features) =>
        {
            Span<double> inputs = stackalloc double[reader.Count];
            Span<double> bounded = stackalloc double[reader.Count];
            Span<double> values = stackalloc double[factors.Length];
            reader.Read(state, inputs);
            reader.Bound(inputs, bounded);
            for (var i = 0; i < factors.Length; i++)
            {
                values[i] = factors[i].At(bounded[factors[i].Column]);
            }

            for (var k = 0; k < terms.Length; k++)
            {
                features[k] = terms[k].Factors is [var only] ? only.At(inputs[only.Column]) : Product(values, places[k]);
            }
        });
    }

    private static double Product(ReadOnlySpan<double> values, int[] places)
    {
        var product = 1.0;
        foreach (var place in places)
        {
            product *= values[place];
        }

        return product;
    }
}
