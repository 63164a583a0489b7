namespace Ktd.Functional;

/// <summary>
/// A sample whose states are few. Its folds are summed once for each λ, as a table, and every other set of features is projected from that.
/// </summary>
internal sealed class FewStates
{
    private const int Most = 100;

    private readonly Dictionary<double, FoldSums[]> byLambda = [];
    private readonly Basis table;
    private readonly Folds folds;
    private readonly LinearProblem problem;
    private readonly int[] cellOf;

    private FewStates(Basis table, Folds folds, double level)
    {
        this.table = table;
        this.folds = folds;
        problem = new(table, folds.Sample, level);
        cellOf = Array.ConvertAll(folds.Sample.Steps, step => Array.BinarySearch(table.Table.All, step.State, Observation.Order));
    }

    /// <summary>Null if the sample starts from, or leads to, too many different states.</summary>
    public static FewStates? Of(Schema schema, Folds folds, double level)
    {
        var states = new HashSet<Observation>();
        foreach (var step in folds.Sample.Steps)
        {
            states.Add(step.State);
            if (step.NextStates is { } mixture)
            {
                foreach (var outcome in mixture.States.Outcomes)
                {
                    states.Add(outcome.Node);
                }
            }
            else if (step.Ending != Ending.Terminated)
            {
                states.Add(step.NextState);
            }

            if (states.Count > Most)
            {
                return null;
            }
        }

        return new(new Basis(FeatureSpec.Tabular, schema, default, default, default, default).Including(states), folds, level);
    }

    /// <summary>The sums of each fold for features of states alone, and the function that values some transitions under any θ.</summary>
    public (FoldSums[] Sums, ValuesOf Values) Project(Basis basis, double lambda)
    {
        if (!byLambda.TryGetValue(lambda, out var sums))
        {
            sums = byLambda[lambda] = FoldSums.Of(problem, folds, lambda);
        }

        var projection = new Projection(table, basis);
        IEnumerable<(int, double)> Values(double[] parameters, IEnumerable<Rows> parts)
        {
            var values = projection.Values(parameters);
            foreach (var part in parts)
            {
                for (var t = part.Start; t < part.End; t++)
                {
                    yield return (t, values[cellOf[t]]);
                }
            }
        }

        return (Array.ConvertAll(sums, fold => new FoldSums(projection.Equations(fold.Matrix), projection.Vector(fold.Ends))), Values);
    }
}
