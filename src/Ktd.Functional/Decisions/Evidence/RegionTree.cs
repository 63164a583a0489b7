using static System.FormattableString;

namespace Ktd.Functional;

/// <summary>Whether a state's text column has this value or, without one, whether its number is above the threshold.</summary>
internal readonly record struct Question(int Column, double Threshold, string? Value = null)
{
    public bool Holds(Observation state) => Value is null ? state.NumberCells[Column] > Threshold : state.TextCells[Column] == Value;

    public string Describe(bool holds, Schema schema) => Value is null
        ? Invariant($"{schema.NumberNames[Column]} {(holds ? '>' : '≤')} {Threshold:G5}")
        : $"{schema.TextNames[Column]} {(holds ? '=' : '≠')} {Value}";
}

/// <summary>A question, and where each answer leads: to a later branch, or to the region r if the number is ~r.</summary>
internal readonly record struct Branch(Question Question, int No, int Yes);

/// <summary>Regions that are the leaves of a tree of questions, whose first branch is its root.</summary>
internal sealed record RegionTree(Items<Branch> Branches) : Regions
{
    public override int Count => Branches.Count + 1;

    public override int Of(Observation state)
    {
        var node = Branches.Count == 0 ? ~0 : 0;
        while (node >= 0)
        {
            var branch = Branches[node];
            node = branch.Question.Holds(state) ? branch.Yes : branch.No;
        }

        return ~node;
    }

    public override string Describe(int region, Schema schema)
    {
        var answers = new List<(Question Question, bool Holds)>();
        var child = ~region;
        for (var node = Branches.Count - 1; node >= 0; node--)
        {
            var branch = Branches[node];
            if (branch.Yes == child || branch.No == child)
            {
                answers.Add((branch.Question, branch.Yes == child));
                child = node;
            }
        }

        // Of the bounds on one side of a column, the deepest is the tightest.
        var needed = answers.DistinctBy(answer => (answer.Question.Column, answer.Question.Value, answer.Holds)).Reverse();
        return answers.Count == 0 ? "every state" : string.Join(", ", needed.Select(each => each.Question.Describe(each.Holds, schema)));
    }
}
