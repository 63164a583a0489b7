namespace Ktd.Functional;

internal sealed record LstdSolution(LstdState Lstd) : Solution(Lstd, Lstd.Theta)
{
    private int Size => Lstd.Theta.Length;

    public override Solution Widened(FitPlan plan, Embedding embedding)
    {
        var inverse = LstdState.Prior(embedding.Size, plan.PriorVariance).Inverse;
        for (var i = 0; i < Size; i++)
        {
            embedding.Embed(RowOf(i)).CopyTo(inverse, embedding.Places[i] * embedding.Size);
        }

        return new LstdSolution(new LstdState(embedding.Embed(Lstd.Theta), inverse, Lstd.Steps, embedding.Embed(Lstd.Trace)));
    }

    /// <summary>φᵀCφ, or null where that is negative: LSTD's matrix need not be definite.</summary>
    public override double? Variance(ValueModel model, Observation state, string action)
    {
        var features = (Features<Observation>)model.States;
        var block = Math.Max(Array.IndexOf(model.Plan.Basis.Actions.All, action), 0);
        var buffer = features.Buffers.Take();
        var vector = buffer.Load(state);
        vector = vector.At(vector.Offset + (block * features.ParameterCount));
        var variance = 0.0;
        for (var k = 0; k < vector.Values.Length; k++)
        {
            variance += vector.Values[k] * vector.Dot(RowOf(vector.IndexOf(k)));
        }

        features.Buffers.Return(buffer);
        return variance >= 0 ? variance : null;
    }

    /// <summary>The symmetric part of C.</summary>
    public override double[,] Covariance()
    {
        var symmetric = new double[Size, Size];
        for (var i = 0; i < Size; i++)
        {
            for (var j = 0; j < Size; j++)
            {
                symmetric[i, j] = (RowOf(i)[j] + RowOf(j)[i]) / 2;
            }
        }

        return symmetric;
    }

    private ReadOnlySpan<double> RowOf(int row) => Lstd.Inverse.AsSpan(row * Size, Size);
}
