using System.Collections;
using System.Globalization;
using System.Runtime.CompilerServices;

namespace Ktd.Functional.Laws;

/// <summary>Writes cases so that a person can type them into a test. A record's own text hides its arrays.</summary>
internal static class Describe
{
    private const int LargestShownCovariance = 6;
    private const int LongestShownList = 1000;

    public static string Value(object? value) => value switch
    {
        null => "null",
        string text => $"\"{text}\"",
        ITransition transition => Transition(transition),
        KtdOptions options => Options(options),
        Belief belief => $"{{ Mean = {Value(belief.Mean)}, Covariance = {Covariance(belief)} }}",
        ITuple tuple => $"({string.Join(", ", Enumerable.Range(0, tuple.Length).Select(i => Value(tuple[i])))})",
        IEnumerable items => List([.. items.Cast<object?>().Take(LongestShownList + 1)]),
        _ => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "",
    };

    private static string List(object?[] items)
    {
        var shown = items.Select((item, i) => i < LongestShownList ? Value(item) : "…");
        return items is [ITransition, ..] ? $"[\n  {string.Join("\n  ", shown)}\n]" : $"[{string.Join(", ", shown)}]";
    }

    private static string Covariance(Belief belief) =>
        belief.Dimension <= LargestShownCovariance ? Value(belief.CovarianceMatrix().ToRowArrays()) : "…";

    private static string Options(KtdOptions options) =>
        $"{{ Discount = {Value(options.Discount)}, NoiseVariance = {Value(options.NoiseVariance)}, "
        + (options.Prior is { } prior ? $"Prior = {Value(prior)} }}" : $"PriorVariance = {Value(options.PriorVariance)} }}");

    private static string Transition(ITransition transition)
    {
        var members = transition.GetType().GetProperties()
            .Where(property => property.Name is not (nameof(ITransition.EndsEpisode) or nameof(Transition<,>.HasNextAction)))
            .Select(property => (property.Name, Value: property.GetValue(transition)))
            .Where(member => member.Value is not null);
        return $"{{ {string.Join(", ", members.Select(member => $"{member.Name} = {Value(member.Value)}"))} }}";
    }
}
