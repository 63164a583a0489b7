using System.Numerics.Tensors;

namespace Ktd.Functional;

/// <summary>LSTD's equations A·θ = b for sparse features, with z as the eligibility trace. Immutable, and compared by value.</summary>
/// <param name="Matrix">A = Σz·(φ − γφ′)ᵀ.</param>
/// <param name="Rewards">b, for values measured from <paramref name="Level"/>.</param>
/// <param name="Ends">Σz·(1 − γ): how b falls as the level rises.</param>
/// <param name="Level">The value that θ = 0 stands for.</param>
internal sealed record SparseEquations(SparseMatrix Matrix, double[] Rewards, double[] Ends, double Level)
{
    public int Size => Matrix.Size;

    /// <summary>b, for values measured from another level.</summary>
    public double[] RewardsAt(double level)
    {
        var rewards = new double[Size];
        TensorPrimitives.MultiplyAdd(Ends, Level - level, Rewards, rewards);
        return rewards;
    }

    /// <summary>The same equations, for values measured from another level.</summary>
    public SparseEquations At(double level) => this with { Rewards = RewardsAt(level), Level = level };

    /// <summary>The equations of these rows and of the other's, which count <paramref name="weight"/> times.</summary>
    public SparseEquations Plus(SparseEquations other, double weight = 1)
    {
        var rewards = other.RewardsAt(Level);
        var ends = new double[Size];
        TensorPrimitives.MultiplyAdd(rewards, weight, Rewards, rewards);
        TensorPrimitives.MultiplyAdd(other.Ends, weight, Ends, ends);
        return new(Matrix.Plus(other.Matrix, weight), rewards, ends, Level);
    }

    public bool Equals(SparseEquations? other) =>
        other is not null && Level == other.Level && Rewards.AsSpan().SequenceEqual(other.Rewards)
        && Ends.AsSpan().SequenceEqual(other.Ends) && Matrix.Equals(other.Matrix);

    public override int GetHashCode() => HashCode.Combine(Matrix, Level);
}
