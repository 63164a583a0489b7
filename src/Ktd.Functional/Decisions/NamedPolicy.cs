using System.Collections.Immutable;

namespace Ktd.Functional;

/// <summary>A policy to compare with a log. In a state that it does not cover, it is taken to do as the log did.</summary>
/// <param name="Name">What results and warnings call it.</param>
/// <param name="Policy">What it does.</param>
public sealed record NamedPolicy(string Name, TargetPolicy<Observation, string> Policy)
{
    /// <summary>
    /// The policy that some examples show, such as a column that says what a rule would have done in each row. In a state of the examples
    /// it takes each action as often as they do. Elsewhere, as where a record was cut off, a classification tree stands in for the rule.
    /// </summary>
    public static NamedPolicy FromExamples(string name, IEnumerable<(Observation State, string Action)> examples)
    {
        var rows = examples.Select(row => (row.State, Action: Schema.ActionName(row.Action))).ToList();
        if (rows.Count == 0)
        {
            throw Fail.Input($"The policy '{name}' has no examples.");
        }

        var shape = (rows[0].State.NumberCells.Length, rows[0].State.TextCells.Length);
        Observation Checked(Observation state) => (state.NumberCells.Length, state.TextCells.Length) == shape
            ? new(state.Numbers, [.. state.Texts.Select(text => text ?? Imputation.MissingText)])
            : throw Fail.Dimension($"The state '{state}' does not have the columns of the first example of the policy '{name}'.");

        Observation[] states = [.. rows.Select(row => Checked(row.State))];
        var names = Schema.InOrder(rows.Select(row => row.Action).Distinct());
        var numbers = names.Index().ToDictionary(entry => entry.Item, entry => entry.Index);
        int[] actions = [.. rows.Select(row => numbers[row.Action])];

        var exact = Support.Of(new StateRegions(states), names, states, actions);
        var general = new Lazy<Support>(() => Support.Of(TreeGrower.Grow(states, actions), names, states, actions));
        return new(name, new(given =>
        {
            var state = Checked(given);
            var support = exact.Regions.Of(state) == Regions.None ? general.Value : exact;
            return support.Behaviour(support.Regions.Of(state)).Select(each => (names[each.Action], each.Probability)).ToImmutableArray();
        }));
    }
}
