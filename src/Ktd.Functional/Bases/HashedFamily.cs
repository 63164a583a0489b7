namespace Ktd.Functional;

/// <summary>
/// The columns' values, hashed into a fixed number of parameters, so that no list of them is kept. Each text value and each whole
/// number has two parameters: two values that share one can still be told apart by the other. A number column also has a slope.
/// </summary>
internal sealed class HashedFamily() : BasisFamily("hashed", "N")
{
    /// <summary>With this in each of its two places, a value has the prior variance of one parameter.</summary>
    private static readonly double Half = Math.Sqrt(0.5);

    public override bool IsSparse => true;

    public override bool KeepsLevels => false;

    /// <summary>The number of different values in a log, if they are too many for each to have a value of its own.</summary>
    public static long? Crowding(Basis basis, LogCounts counts)
    {
        var ofTexts = counts.Levels.Sum(levels => (long)levels.Distinct);
        var states = counts.States?.AtLeast(1) ?? [];
        long WholeNumbers(int column) => states.Select(state => state.NumberCells[column]).Where(double.IsInteger).Distinct().LongCount();

        // Pairs of places stay independent until there are about half as many as places.
        var values = ofTexts + Enumerable.Range(0, basis.Scalings.Count).Sum(WholeNumbers);
        return values > 0.4 * basis.Spec.Sizes[0] ? values : null;
    }

    public override double Size(Basis basis) => basis.Spec.Sizes[0];

    public override Features<Observation> Build(Basis basis)
    {
        var (size, scalings) = (basis.Spec.Sizes[0], basis.Scalings.All);
        var texts = basis.Schema.TextNames.Count;
        var width = (2 * texts) + (3 * scalings.Length) + Math.Min(scalings.Length, 1);
        return Features.Sparse<Observation>(size, width, (state, indices, values) =>
        {
            var entries = new Entries(indices, values, size);
            for (var column = 0; column < texts; column++)
            {
                entries.AddValue(column, Hash(state.TextCells[column]));
            }

            for (var column = 0; column < scalings.Length; column++)
            {
                var number = state.NumberCells[column];
                entries.Add((column + 1) % size, (number - scalings[column].Mean) / scalings[column].Deviation);
                if (double.IsInteger(number))
                {
                    // Adding zero turns −0 into 0.
                    entries.AddValue(texts + column, BitConverter.DoubleToInt64Bits(number + 0.0));
                }
            }

            if (scalings.Length > 0)
            {
                entries.Add(0, 1);
            }

            return entries.Count;
        });
    }

    public override IEnumerable<string> Names(Basis basis) => Numbered("hash", Size(basis));

    /// <summary>FNV-1a over the UTF-16 code units. Saved models depend on it, so it cannot be the runtime's own.</summary>
    private static long Hash(string text)
    {
        var hash = 0xCBF29CE484222325UL;
        foreach (var unit in text)
        {
            hash = (hash ^ unit) * 0x100000001B3UL;
        }

        return (long)hash;
    }

    private ref struct Entries(Span<int> indices, Span<double> values, int size)
    {
        private readonly Span<int> indices = indices;
        private readonly Span<double> values = values;

        public int Count { get; private set; }

        public void Add(int index, double value)
        {
            indices[Count] = index;
            values[Count++] = value;
        }

        public void AddValue(int column, long hash)
        {
            var (first, rest) = RandomSource.FromSeed(hash).Fork(column).NextInt(size);
            Add(first, Half);
            Add(rest.NextInt(size).Value, Half);
        }
    }
}
