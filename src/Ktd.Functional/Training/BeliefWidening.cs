namespace Ktd.Functional;

internal static class BeliefWidening
{
    /// <summary>The places rise, so a triangular factor stays triangular.</summary>
    public static Belief Widened(this Belief belief, int[] places, int size, double priorVariance, double variance)
    {
        var ceilings = Belief.Isotropic(new double[size], priorVariance).Ceilings;
        var prior = Belief.Isotropic(new double[size], Math.Min(variance, ceilings[0]));
        var (matrix, scales) = belief.Scales is null ? (prior.AsCovariance().Matrix, null) : (prior.Matrix, prior.Scales);
        for (var column = 0; column < places.Length; column++)
        {
            ceilings[places[column]] = belief.Ceilings[column];
            scales?[places[column]] = belief.Scales![column];
            for (var row = column; row < places.Length; row++)
            {
                if (scales is null)
                {
                    matrix.SetSymmetric(places[row], places[column], belief.Matrix[row, column]);
                }
                else
                {
                    matrix[places[row], places[column]] = belief.Matrix[row, column];
                }
            }
        }

        var residual = belief.Residual.IsCarried ? belief.Residual with { Coupling = new Embedding(places, matrix.Rows).Embed(belief.Residual.Coupling) } : default;
        return new(new Embedding(places, size).Embed(belief.Means), matrix, scales, ceilings, residual);
    }
}
