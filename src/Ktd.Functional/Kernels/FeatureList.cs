using System.Runtime.InteropServices;

namespace Ktd.Functional;

/// <summary>Copies of several feature vectors, in room that is reused.</summary>
internal sealed class FeatureList
{
    private readonly List<double> values = [];
    private readonly List<int> indices = [];
    private readonly List<(Range Values, Range Indices, int Offset)> places = [];

    public int Count => places.Count;

    public FeatureVector this[int index]
    {
        get
        {
            var place = places[index];
            return new(CollectionsMarshal.AsSpan(values)[place.Values], CollectionsMarshal.AsSpan(indices)[place.Indices], place.Offset);
        }
    }

    public void Add(in FeatureVector vector)
    {
        var (firstValue, firstIndex) = (values.Count, indices.Count);
        values.AddRange(vector.Values);
        indices.AddRange(vector.Indices);
        places.Add((firstValue..values.Count, firstIndex..indices.Count, vector.Offset));
    }

    public void Clear()
    {
        values.Clear();
        indices.Clear();
        places.Clear();
    }
}
