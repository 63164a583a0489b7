using System.Runtime.InteropServices;

namespace Ktd.Functional;

/// <summary>A feature vector in memory of its own, which unlike the vector itself can wait in a field.</summary>
internal sealed class HeldFeatures
{
    private double[] values = [];
    private int[] indices = [];
    private int count;
    private int indexCount;
    private int offset;

    public FeatureVector Vector => new(values.AsSpan(0, count), indices.AsSpan(0, indexCount), offset);

    /// <summary>Computes and checks an observation's features, as a <see cref="FeatureBuffer{TObservation}"/> does.</summary>
    public void Load<TObservation>(Features<TObservation> features, TObservation observation)
    {
        var width = features.Width;
        Reserve(width);
        var vector = features.Write(observation, values.AsSpan(0, width), indices.AsSpan(0, features.IsSparse ? width : 0));
        Require.Features(vector.Values);
        (count, indexCount, offset) = (vector.Values.Length, vector.Indices.Length, vector.Offset);
    }

    public void Hold(in FeatureVector vector)
    {
        (count, indexCount, offset) = (vector.Values.Length, vector.Indices.Length, vector.Offset);
        Reserve(count);
        vector.Values.CopyTo(values);
        vector.Indices.CopyTo(indices);
    }

    public void Clear() => (count, indexCount, offset) = (0, 0, 0);

    /// <summary>Starts a sum of vectors that have at most <paramref name="entries"/> values between them, in its shorter form.</summary>
    public void StartSum(int dimension, long entries)
    {
        Clear();
        Reserve((int)Math.Min(dimension, entries));
        if (entries >= dimension)
        {
            count = dimension;
            Array.Clear(values, 0, dimension);
        }
    }

    /// <summary>this += weight·vector, after <see cref="StartSum"/>.</summary>
    public void Add(in FeatureVector vector, double weight)
    {
        var isDense = count > indexCount;
        if (isDense)
        {
            vector.AddTo(values, weight);
            return;
        }

        for (var k = 0; k < vector.Values.Length; k++)
        {
            values[count++] = weight * vector.Values[k];
            indices[indexCount++] = vector.IndexOf(k);
        }
    }

    /// <summary>Whether the other vector stores the same entries in the same way.</summary>
    public bool Matches(in FeatureVector other) =>
        offset == other.Offset && Vector.Indices.SequenceEqual(other.Indices)
        && MemoryMarshal.AsBytes(Vector.Values).SequenceEqual(MemoryMarshal.AsBytes(other.Values));

    private void Reserve(int width)
    {
        if (values.Length < width)
        {
            (values, indices) = (new double[width], new int[width]);
        }
    }
}
