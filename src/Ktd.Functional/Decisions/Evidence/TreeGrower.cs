namespace Ktd.Functional;

/// <summary>
/// Grows the classification tree that predicts an action from a state. It splits a region only where the actions on the two sides
/// differ by more than chance, so its leaves are large where the choice was random, and follow the edges of a rule where there was one.
/// </summary>
internal sealed class TreeGrower
{
    private const int SmallestLeaf = 10;

    private readonly Observation[] states;
    private readonly int[] actions;
    private readonly int actionCount;

    /// <summary>All the rows: first as they came, then sorted by each number column. A region is the same slice of each.</summary>
    private readonly int[][] orders;

    /// <summary>The number cells, by column.</summary>
    private readonly double[][] numbers;

    /// <summary>n·ln n for each count.</summary>
    private readonly double[] entropyTerms;
    private readonly List<Branch> branches = [];
    private int leaves;

    private TreeGrower(Observation[] states, int[] actions)
    {
        this.states = states;
        this.actions = actions;
        actionCount = actions.Max() + 1;
        var columns = Enumerable.Range(0, states[0].NumberCells.Length);
        numbers = [.. columns.Select(column => Array.ConvertAll(states, state => state.NumberCells[column]))];
        orders = [[.. Enumerable.Range(0, states.Length)], .. numbers.Select(Ascending)];
        entropyTerms = [0, .. Enumerable.Range(1, states.Length).Select(count => count * Math.Log(count))];
    }

    public static RegionTree Grow(Observation[] states, int[] actions, int depth = 64)
    {
        var grower = new TreeGrower(states, actions);
        grower.Grow(0..states.Length, depth);
        return new(grower.branches.ToArray());
    }

    private static int[] Ascending(double[] column)
    {
        int[] rows = [.. Enumerable.Range(0, column.Length)];
        Array.Sort([.. column], rows);
        return rows;
    }

    private int Grow(Range region, int depth)
    {
        if (depth == 0 || BestQuestion(region) is not { } question)
        {
            return ~leaves++;
        }

        var node = branches.Count;
        branches.Add(default);
        var middle = Divide(region, question);
        var no = Grow(region.Start..middle, depth - 1);
        var yes = Grow(middle..region.End, depth - 1);
        branches[node] = new(question, no, yes);
        return node;
    }

    /// <summary>Moves the rows that answer yes to the end of the region, keeping every order, and returns where they begin.</summary>
    private int Divide(Range region, Question question)
    {
        var yes = new List<int>();
        foreach (var order in orders)
        {
            yes.Clear();
            var rows = order.AsSpan(region);
            var kept = 0;
            foreach (var row in rows)
            {
                var holds = question.Value is null ? numbers[question.Column][row] > question.Threshold : question.Holds(states[row]);
                if (holds)
                {
                    yes.Add(row);
                }
                else
                {
                    rows[kept++] = row;
                }
            }

            yes.CopyTo(rows[kept..]);
        }

        return region.End.Value - yes.Count;
    }

    private Question? BestQuestion(Range region)
    {
        var rows = orders[0][region];
        var counts = Count(rows);
        var freedom = counts.Count(count => count > 0) - 1;
        if (freedom == 0 || rows.Length < 2 * SmallestLeaf)
        {
            return null;
        }

        var texts = states[0].TextCells.Length;
        var thresholds = Enumerable.Range(0, numbers.Length).Select(column => BestThreshold(column, region, counts));
        var values = Enumerable.Range(0, texts).SelectMany(column => Values(column, rows, counts));
        var candidates = thresholds.Concat(values).ToList();
        var best = candidates.MaxBy(candidate => candidate.Likelihood);

        // By chance, twice the gain is about χ². This bounds its tail, with each number column counted as 20 separate tries.
        var surprise = Math.Log((19 * numbers.Length) + candidates.Count) + 2;
        var byChance = freedom + (2 * Math.Sqrt(freedom * surprise)) + (2 * surprise);
        return 2 * (best.Likelihood - Likelihood(counts)) > byChance ? best.Question : null;
    }

    private Candidate BestThreshold(int column, Range region, int[] counts)
    {
        var rows = orders[column + 1].AsSpan(region);
        var cells = numbers[column];
        var below = new int[actionCount];
        var terms = counts.Sum(count => entropyTerms[count]);
        var best = new Candidate(default, double.NegativeInfinity);
        for (var size = 1; size <= rows.Length - SmallestLeaf; size++)
        {
            var action = actions[rows[size - 1]];
            var left = ++below[action];
            var right = counts[action] - left;
            terms += entropyTerms[left] - entropyTerms[left - 1] + entropyTerms[right] - entropyTerms[right + 1];

            var likelihood = terms - entropyTerms[size] - entropyTerms[rows.Length - size];
            if (size >= SmallestLeaf && likelihood > best.Likelihood && cells[rows[size]] > cells[rows[size - 1]])
            {
                best = new(new(column, cells[rows[size - 1]]), likelihood);
            }
        }

        return best;
    }

    private IEnumerable<Candidate> Values(int column, int[] rows, int[] counts) =>
        from value in rows.GroupBy(row => states[row].TextCells[column])
        let inside = Count(value)
        let outside = counts.Zip(inside, (all, some) => all - some).ToArray()
        let isLargeEnough = Math.Min(inside.Sum(), outside.Sum()) >= SmallestLeaf
        select new Candidate(new(column, 0, value.Key), isLargeEnough ? Likelihood(inside) + Likelihood(outside) : double.NegativeInfinity);

    private int[] Count(IEnumerable<int> rows)
    {
        var counts = new int[actionCount];
        foreach (var row in rows)
        {
            counts[actions[row]]++;
        }

        return counts;
    }

    /// <summary>The log likelihood of some rows' actions, given the share of each.</summary>
    private double Likelihood(int[] counts) => counts.Sum(count => entropyTerms[count]) - entropyTerms[counts.Sum()];

    private readonly record struct Candidate(Question Question, double Likelihood);
}
