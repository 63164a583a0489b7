using static System.FormattableString;

namespace Ktd.Functional;

/// <summary>Names the parameters, in the order in which <see cref="BasisModels"/> lays them out.</summary>
internal static class BasisNames
{
    public static IEnumerable<string> ParameterNames(this Basis basis) =>
        basis.Actions.Count == 0 ? OfBlock(basis) : basis.Actions.All.SelectMany(action => OfBlock(basis).Select(name => $"{action}: {name}"));

    private static IEnumerable<string> OfBlock(Basis basis)
    {
        var size = (int)basis.Size / basis.Blocks;
        return basis.Spec.Family switch
        {
            FeatureFamily.Raw => basis.Schema.NumberNames.All,
            FeatureFamily.Constant => ["constant"],
            FeatureFamily.Tabular => basis.Table.All.Select(state => state.ToString()),
            FeatureFamily.Linear => Products(basis, 1),
            FeatureFamily.Poly => Products(basis, basis.Spec.Sizes[0]),
            FeatureFamily.Spline => [.. Products(basis, 1).Take(1 + basis.Scalings.Count), .. Knots(basis), .. Indicators(basis)],
            FeatureFamily.Rbf => ["constant", .. Numbered("rbf", size - 1 - basis.Indicators), .. Indicators(basis)],
            FeatureFamily.Fourier => [.. Numbered("cosine", size - basis.Indicators), .. Indicators(basis)],
            FeatureFamily.Tiles => [.. Numbered("tile", size - basis.Indicators), .. Indicators(basis)],
            _ => Numbered("weight", size),
        };
    }

    private static IEnumerable<string> Numbered(string noun, int count) => Enumerable.Range(0, count).Select(i => Invariant($"{noun} {i}"));

    private static IEnumerable<string> Indicators(Basis basis) => Products(basis, 1).Skip(1 + basis.Scalings.Count);

    private static IEnumerable<string> Knots(Basis basis) =>
        basis.Scalings.All.SelectMany(
            (scaling, column) => scaling.Knots.All.Select(knot => Invariant($"{basis.Schema.NumberNames[column]} at {knot:G6}")));

    private static IEnumerable<string> Products(Basis basis, int degree) =>
        from columns in BasisModels.Crossings(basis, degree)
        from cell in columns.Aggregate(
            (IEnumerable<string[]>)[[]],
            (cells, column) => cells.SelectMany(cell =>
                basis.Levels[column].All.Select(level => (string[])[.. cell, $"{basis.Schema.TextNames[column]}={level}"])))
        from axes in Monomials(basis.Scalings.Count, degree - columns.Length)
        select string.Join('*', cell.Concat(axes.Select(axis => basis.Schema.NumberNames[axis])).DefaultIfEmpty("constant"));

    private static List<int[]> Monomials(int dimension, int degree)
    {
        List<int[]> monomials = [[]];
        for (var i = 0; i < monomials.Count && monomials[i].Length < degree; i++)
        {
            var (axes, first) = (monomials[i], monomials[i].LastOrDefault());
            monomials.AddRange(Enumerable.Range(first, dimension - first).Select(axis => (int[])[.. axes, axis]));
        }

        return monomials;
    }
}
