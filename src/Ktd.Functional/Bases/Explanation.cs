using System.Collections.Immutable;

namespace Ktd.Functional;

/// <summary>A column or a term, and how much it matters.</summary>
/// <param name="Name">The column's name, or in words what the term adds to a value.</param>
/// <param name="Size">The standard deviation of what it does to the values, over the log that the terms were selected on.</param>
public sealed record Effect(string Name, double Size);

/// <summary>What a model of selected terms has found, in words. It describes the log, and need not be cause and effect.</summary>
public sealed class Explanation
{
    internal Explanation(Basis basis, double[] parameters, double priorMean)
    {
        var (set, words) = (basis.Terms!, new TermWords(basis));
        var names = basis.Schema.NumberNames.All.Concat(basis.Schema.TextNames.All);
        var columns = names.Zip(set.ColumnEffects.All, (name, size) => new Effect(name, size)).Where(effect => effect.Size > 0);
        Effect OfParameter(double parameter, int index)
        {
            var (block, term) = Math.DivRem(index, set.Terms.Count);
            var action = basis.Actions.Count > 0 ? $"{basis.Actions[block]}: " : "";
            var sentence = words.Sentence(set.Terms[term], (parameter / set.Scales[term]) + (term == 0 ? priorMean : 0));
            return new(action + sentence, Math.Abs(parameter) * set.Deviations.All.ElementAtOrDefault(term));
        }

        Columns = [.. columns.OrderByDescending(effect => effect.Size)];
        Terms = [.. parameters.Select(OfParameter).OrderByDescending(effect => effect.Size)];
        Score = words.Score();
    }

    /// <summary>The columns that the terms read, the most important first, as they were when the terms were selected.</summary>
    public ImmutableArray<Effect> Columns { get; }

    /// <summary>
    /// The terms that add up to a value, the most important first. <c>(x above 3)</c> is how far x is above 3, or 0 if it is not.
    /// </summary>
    public ImmutableArray<Effect> Terms { get; }

    /// <summary>The weighted sum of columns that some terms call <c>score</c>, or null if none does.</summary>
    public string? Score { get; }
}
