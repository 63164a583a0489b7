namespace Ktd.Functional;

/// <summary>Orders of a matrix's rows in which elimination adds few entries. Rows linked to very many others always come last.</summary>
internal static class EliminationOrder
{
    /// <summary>Each state after those that it leads to. This adds nothing for trees, or for a process that never comes back.</summary>
    public static int[] DepthFirst(SparseMatrix matrix)
    {
        var (isSeen, hubs) = MarkHubs(matrix);
        var order = new List<int>(matrix.Size);
        var path = new Stack<(int Row, int Next)>();
        for (var root = 0; root < matrix.Size; root++)
        {
            if (!isSeen[root])
            {
                isSeen[root] = true;
                path.Push((root, 0));
            }

            while (path.TryPop(out var top))
            {
                var successors = matrix.ColumnsOf(top.Row);
                var next = top.Next;
                while (next < successors.Length && isSeen[successors[next]])
                {
                    next++;
                }

                if (next == successors.Length)
                {
                    order.Add(top.Row);
                    continue;
                }

                isSeen[successors[next]] = true;
                path.Push((top.Row, next + 1));
                path.Push((successors[next], 0));
            }
        }

        return [.. order, .. hubs];
    }

    /// <summary>Toward one end of the graph, layer by layer, as Cuthill and McKee's order reversed. A long chain becomes a band.</summary>
    public static int[] Banded(SparseMatrix matrix)
    {
        var links = matrix.Plus(matrix.Transposed());
        var (isSeen, hubs) = MarkHubs(links);
        var order = new List<int>(matrix.Size);
        for (var root = 0; root < matrix.Size; root++)
        {
            if (isSeen[root])
            {
                continue;
            }

            // The first search only finds a far end to start the second from.
            var first = order.Count;
            BreadthFirst(links, root, isSeen, order);
            var farEnd = order[^1];
            order[first..].ForEach(row => isSeen[row] = false);
            order.RemoveRange(first, order.Count - first);
            BreadthFirst(links, farEnd, isSeen, order);
        }

        order.Reverse();
        return [.. order, .. hubs];
    }

    private static (bool[] IsHub, int[] Hubs) MarkHubs(SparseMatrix matrix)
    {
        var most = 100 + (20L * matrix.Count / matrix.Size);
        int[] hubs = [.. Enumerable.Range(0, matrix.Size).Where(row => matrix.ColumnsOf(row).Length > most)];
        var isHub = new bool[matrix.Size];
        Array.ForEach(hubs, row => isHub[row] = true);
        return (isHub, hubs);
    }

    private static void BreadthFirst(SparseMatrix links, int root, bool[] isSeen, List<int> order)
    {
        isSeen[root] = true;
        order.Add(root);
        for (var visited = order.Count - 1; visited < order.Count; visited++)
        {
            foreach (var neighbour in links.ColumnsOf(order[visited]))
            {
                if (!isSeen[neighbour])
                {
                    isSeen[neighbour] = true;
                    order.Add(neighbour);
                }
            }
        }
    }
}
