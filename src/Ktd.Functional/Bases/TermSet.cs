using System.Numerics.Tensors;

namespace Ktd.Functional;

/// <summary>The terms that were selected from a log.</summary>
/// <param name="Terms">The terms, starting with the constant.</param>
/// <param name="Scales">
/// What each is divided by: its root mean square where it is not zero. One prior then suits them all, even if a column has far outliers.
/// </param>
/// <param name="Score">
/// The weight of each number and logarithm in their score, or none. Terms read the score as one more column, so that a few of them can
/// bend along a direction that no single column has.
/// </param>
internal sealed record TermSet(Items<Term> Terms, Items<double> Scales, Items<double> Score)
{
    public static TermSet Constant { get; } = new(new[] { Term.Constant }, new[] { 1.0 }, default);

    /// <summary>The standard deviation of each term over the log, or none if that was not measured.</summary>
    public Items<double> Deviations { get; init; }

    /// <summary>How far each column moved the values of the log, numbers before texts, or none if that was not measured.</summary>
    public Items<double> ColumnEffects { get; init; }

    /// <summary>Whether a term reads an input, by itself or through the score.</summary>
    public bool Reads(int input) => Array.Exists(Terms.All, term => term.Uses(input)) || (input < Score.Count && Score[input] != 0);

    /// <summary>Whether terms that were read from a snapshot can be worked out from these columns.</summary>
    public bool Fits(Basis basis)
    {
        var inputs = Inputs.Of(basis);
        bool IsSound(Factor factor) => factor.IsText
            ? factor.Column > inputs.Score && factor.Column < inputs.Count && AreValuesOf(factor.Column - inputs.Text(0), factor.Levels.All)
            : factor.Column < inputs.Score + Math.Sign(Score.Count);
        bool AreValuesOf(int text, int[] places) => places.Length > 0 && places.All(place => place < basis.Levels[text].Count);

        return Terms.All is [{ Factors: [] }, ..] && Terms.Count <= Stepwise.MostTerms
            && Terms.All.All(term => term.Factors.Length <= Term.MaxFactors && term.Factors.All(IsSound))
            && Scales.Count == Terms.Count && Scales.All.All(scale => scale > 0)
            && (Score.Count == 0 || Score.Count == inputs.Score)
            && (Deviations.Count == 0 || Deviations.Count == Terms.Count)
            && (ColumnEffects.Count == 0 || ColumnEffects.Count == inputs.Numbers + inputs.Texts);
    }

    /// <summary>The features of the terms. Beyond the range of the log, products stay flat and single factors go straight on.</summary>
    public Features<Observation> ToFeatures(Basis basis)
    {
        var layout = Inputs.Of(basis);
        var reader = new InputReader(basis, Score.All, [.. Enumerable.Range(0, layout.Numbers).Where(i => Reads(layout.Log(i)))]);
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

            TensorPrimitives.Divide(features[..terms.Length], Scales.All, features);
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
