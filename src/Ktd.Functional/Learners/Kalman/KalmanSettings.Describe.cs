namespace Ktd.Functional;

internal sealed partial record KalmanSettings
{
    public void Describe(IDescription description)
    {
        description.Add("learner", this switch
        {
            { IsAssembled: true } => "FromSteps",
            { IsFixedPoint: true } => "fixed-point filter",
            { Maximises: true } => "KTD-Q",
            _ => IsColoured ? "XKTD" : "KTD",
        });
        DescribeTarget?.Invoke(description);
        description.Add("discount", Options.Discount);
        description.Add("lambda", Lambda ?? TargetLambda);
        description.Add("noise variance", Options.NoiseVariance);
        description.Add("transform", Options.Transform);
        description.Add("eta", Options.ProcessNoise.Eta);
        description.AddNumbers("additive process noise", AdditivePart(Options.ProcessNoise));
        if (Options.Prior is { Form: var form } prior)
        {
            var stored = Lower(prior.Dimension, form.ColumnEnd, (row, column) => form[row, column]);
            description.Add("covariance", form is DiagonalCovariance ? "diagonal" : "full");
            description.AddNumbers("prior", prior.Means.Concat(stored));
        }
        else
        {
            description.Add("prior variance", Options.PriorVariance);
        }
    }

    private static IEnumerable<double> AdditivePart(ProcessNoise noise) =>
        noise.Matrix is { } matrix
            ? Lower(matrix.Size, _ => matrix.Size, (row, column) => matrix[row, column])
            : noise.Variances ?? [noise.Scalar];

    private static IEnumerable<double> Lower(int size, Func<int, int> columnEnd, Func<int, int, double> entry) =>
        from column in Enumerable.Range(0, size)
        from row in Enumerable.Range(column, columnEnd(column) - column)
        select entry(row, column);
}
