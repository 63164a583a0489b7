using System.Collections.Concurrent;

namespace Ktd.Functional;

/// <summary>Finds the donors that are most like a state: the same action and text values where there are such, and near numbers.</summary>
internal sealed class DonorTree
{
    /// <summary>A node with more donors than this is split by a number.</summary>
    private const int LargestLeaf = 8;

    private readonly (int Column, int Fewest)[] textOrder;
    private readonly double[] variances;
    private readonly Node root;

    public DonorTree(Donor[] donors)
    {
        var first = donors[0].Move.State;
        int Changes(int column) => donors.Count(donor => donor.Move.State.TextCells[column] != donor.Move.NextState.TextCells[column]);

        // A column that seldom changes says most about its own next value. One that never does is worth a split only for a whole leaf.
        var texts = Enumerable.Range(0, first.TextCells.Length).Select(column => (Column: column, Changes: Changes(column)));
        var ordered = texts.OrderBy(text => text.Changes == 0).ThenBy(text => text.Changes);
        textOrder = [(ActionColumn, 1), .. ordered.Select(text => (text.Column, text.Changes == 0 ? LargestLeaf / 2 : 1))];
        variances = [.. first.NumberCells.Select((_, column) => Variance(donors, column))];
        root = new(donors);
    }

    private static int ActionColumn => -1;

    /// <summary>A few donors. States that share them get the same array.</summary>
    public Donor[] Nearest(Observation state, string action)
    {
        var node = root;
        foreach (var (column, fewest) in textOrder)
        {
            var byValue = node.ByText.GetOrAdd(column, GroupByText, node.Donors);
            node = byValue.TryGetValue(TextOf(state, action, column), out var same) && same.Donors.Length >= fewest ? same : node;
        }

        while (SplitOf(node) is { } split)
        {
            node = state.NumberCells[split.Column] < split.Threshold ? split.Below : split.Above;
        }

        return node.Donors;
    }

    private static string TextOf(Observation state, string action, int column) => column == ActionColumn ? action : state.TextCells[column];

    private static Dictionary<string, Node> GroupByText(int column, Donor[] donors) =>
        donors.GroupBy(donor => TextOf(donor.Move.State, donor.Move.Action, column))
            .ToDictionary(same => same.Key, same => new Node([.. same]));

    private static double Variance(Donor[] donors, int column)
    {
        var origin = donors[0].Move.State.NumberCells[column];
        var mean = donors.Average(donor => donor.Move.State.NumberCells[column] - origin);
        return donors.Average(donor => Math.Pow(donor.Move.State.NumberCells[column] - origin - mean, 2));
    }

    // Nodes are split when a state first reaches them, which may be on any thread.
    private Split? SplitOf(Node node)
    {
        lock (node.Gate)
        {
            node.Split = node.IsSettled ? node.Split : Halve(node.Donors);
            node.IsSettled = true;
            return node.Split;
        }
    }

    /// <summary>Near the median of the column that has kept most of its variance.</summary>
    private Split? Halve(Donor[] donors)
    {
        if (donors.Length <= LargestLeaf || variances.Length == 0)
        {
            return null;
        }

        var column = Enumerable.Range(0, variances.Length).MaxBy(j => variances[j] > 0 ? Variance(donors, j) / variances[j] : 0);
        Donor[] sorted = [.. donors.OrderBy(donor => donor.Move.State.NumberCells[column])];
        var values = Array.ConvertAll(sorted, donor => donor.Move.State.NumberCells[column]);
        var gaps = Enumerable.Range(1, values.Length - 1).Where(i => values[i] > values[i - 1]);
        var cut = gaps.DefaultIfEmpty(0).MinBy(i => Math.Abs(i - (values.Length / 2)));
        return cut == 0 ? null : new(column, (values[cut - 1] + values[cut]) / 2, new(sorted[..cut]), new(sorted[cut..]));
    }

    private sealed record Split(int Column, double Threshold, Node Below, Node Above);

    private sealed class Node(Donor[] donors)
    {
        private ConcurrentDictionary<int, Dictionary<string, Node>>? byText;

        public Donor[] Donors => donors;

        public Lock Gate { get; } = new();

        public ConcurrentDictionary<int, Dictionary<string, Node>> ByText => LazyInitializer.EnsureInitialized(ref byText);

        public bool IsSettled { get; set; }

        public Split? Split { get; set; }
    }
}
