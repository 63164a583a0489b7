using System.Numerics.Tensors;

namespace Ktd.Functional;

/// <summary>
/// Random vectors whose covariance is that of b − A·θ, which would itself be a dense matrix. Solving the equations for one gives a
/// draw of the error in θ. Draws from separate episodes add up. Immutable, and compared by value.
/// </summary>
/// <param name="Values">The draws of each feature in turn, in the unit.</param>
/// <param name="Count">The number of draws.</param>
/// <param name="Unit">A size at which single precision neither overflows nor vanishes.</param>
/// <param name="Noise">The variance of a residual whose precision is 1.</param>
/// <param name="Weight">The number of rows, with their copies.</param>
/// <param name="GroupSquares">The sum of the squares of the independent groups' numbers of rows.</param>
internal sealed record ErrorDraws(float[] Values, int Count, double Unit, double Noise, double Weight, double GroupSquares)
{
    public const int MostDraws = 64;

    public int Size => Values.Length / Count;

    /// <summary>The number of equal groups that would be as informative.</summary>
    public double EffectiveGroups => Weight * Weight / GroupSquares;

    /// <summary>Each draw costs a solve and a vector, so large models have fewer.</summary>
    public static int CountFor(int size) => size <= 1 << 17 ? MostDraws : 16;

    public double[] Draw(int number)
    {
        var draw = new double[Size];
        for (var j = 0; j < draw.Length; j++)
        {
            draw[j] = Unit * Values[(j * Count) + number];
        }

        return draw;
    }

    /// <summary>The draws of both logs, which share no episode.</summary>
    public ErrorDraws Plus(ErrorDraws other)
    {
        var (count, unit) = (Math.Min(Count, other.Count), Math.Max(Unit, other.Unit));
        var values = new float[Size * count];
        for (var j = 0; j < Size; j++)
        {
            var sum = values.AsSpan(j * count, count);
            TensorPrimitives.Multiply(Values.AsSpan(j * Count, count), (float)(Unit / unit), sum);
            TensorPrimitives.MultiplyAdd(other.Values.AsSpan(j * other.Count, count), (float)(other.Unit / unit), sum, sum);
        }

        var weight = Weight + other.Weight;
        var noise = Noise + ((other.Noise - Noise) * other.Weight / weight);
        return new(values, count, unit, noise, weight, GroupSquares + other.GroupSquares);
    }

    /// <summary>The same draws among more features, with feature j moved to places[j].</summary>
    public ErrorDraws Renumbered(int[] places, int size)
    {
        var count = Math.Min(Count, CountFor(size));
        var values = new float[size * count];
        for (var j = 0; j < places.Length; j++)
        {
            Values.AsSpan(j * Count, count).CopyTo(values.AsSpan(places[j] * count));
        }

        return this with { Values = values, Count = count };
    }

    public bool Equals(ErrorDraws? other) =>
        other is not null && Values.AsSpan().SequenceEqual(other.Values)
        && (Count, Unit, Noise, Weight, GroupSquares) == (other.Count, other.Unit, other.Noise, other.Weight, other.GroupSquares);

    public override int GetHashCode() => HashCode.Combine(Count, Weight);
}
