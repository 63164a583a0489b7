namespace Ktd.Functional;

/// <summary>Makes room for new states in a table. They start at the prior, independent of the rest, as if they had always been there.</summary>
internal static class Widening
{
    public static double[] Spread(ReadOnlySpan<double> values, int[] places, int length, double elsewhere = 0)
    {
        var spread = new double[length];
        Array.Fill(spread, elsewhere);
        for (var i = 0; i < places.Length; i++)
        {
            spread[places[i]] = values[i];
        }

        return spread;
    }

    public static ISavable Widen(ISavable state, int[] places, int size, double priorVariance) => state switch
    {
        KalmanState kalman => new KalmanState(Widen(kalman.Belief, places, size, priorVariance), kalman.Steps) { LastInnovation = kalman.LastInnovation },
        LstdState lstd => Widen(lstd, places, size, priorVariance),
        TdState td => new TdState(Spread(td.Theta, places, size), Spread(td.Trace, places, size), td.Steps),
        _ => throw new ArgumentException("LSPI's stored features cannot be widened.", nameof(state)),
    };

    private static LstdState Widen(LstdState state, int[] places, int size, double priorVariance)
    {
        var inverse = LstdState.Prior(size, priorVariance).Inverse;
        for (var i = 0; i < places.Length; i++)
        {
            Spread(state.Inverse.AsSpan(i * places.Length), places, size).CopyTo(inverse, places[i] * size);
        }

        return new(Spread(state.Theta, places, size), inverse, state.Steps, Spread(state.Trace, places, size));
    }

    /// <summary>The places rise, so a triangular factor stays triangular.</summary>
    private static Belief Widen(Belief belief, int[] places, int size, double priorVariance)
    {
        var prior = Belief.Isotropic(new double[size], priorVariance);
        var (matrix, scales) = belief.Scales is null ? (prior.AsCovariance().Matrix, null) : (prior.Matrix, prior.Scales);
        var ceilings = prior.Ceilings;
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

        var residual = belief.Residual.IsCarried ? belief.Residual with { Coupling = Spread(belief.Residual.Coupling, places, matrix.Rows) } : default;
        return new(Spread(belief.Means, places, size), matrix, scales, ceilings, residual);
    }
}
