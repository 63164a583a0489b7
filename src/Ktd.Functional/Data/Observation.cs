using System.Collections.Immutable;
using System.Globalization;
using System.Runtime.InteropServices;

namespace Ktd.Functional;

/// <summary>What a column of a state holds.</summary>
public enum ColumnKind
{
    /// <summary>A finite number.</summary>
    Number,

    /// <summary>A name, such as a plan or a region. Names are compared exactly.</summary>
    Text,
}

/// <summary>One column of a state.</summary>
/// <param name="Name">What it is called in messages and parameter names.</param>
/// <param name="Kind">What it holds.</param>
public readonly record struct Column(string Name, ColumnKind Kind = ColumnKind.Number);

/// <summary>
/// A state as a row of a table: its numbers and its texts, each in the order of the columns of that kind. Compared by value.
/// </summary>
public readonly record struct Observation
{
    private readonly double[]? numbers;
    private readonly string[]? texts;

    /// <summary>An observation that shares these arrays.</summary>
    public Observation(ImmutableArray<double> numbers, ImmutableArray<string> texts) =>
        (this.numbers, this.texts) = (ImmutableCollectionsMarshal.AsArray(numbers), ImmutableCollectionsMarshal.AsArray(texts));

    /// <summary>The cells of the number columns.</summary>
    public ImmutableArray<double> Numbers => ImmutableCollectionsMarshal.AsImmutableArray(NumberCells);

    /// <summary>The cells of the text columns.</summary>
    public ImmutableArray<string> Texts => ImmutableCollectionsMarshal.AsImmutableArray(TextCells);

    internal double[] NumberCells => numbers ?? [];

    internal string[] TextCells => texts ?? [];

    /// <summary>By texts, and then by numbers.</summary>
    internal static IComparer<Observation> Order { get; } = Comparer<Observation>.Create((left, right) =>
        left.TextCells.AsSpan().SequenceCompareTo(right.TextCells, StringComparer.Ordinal) is not 0 and var order
            ? order
            : left.NumberCells.AsSpan().SequenceCompareTo(right.NumberCells));

    /// <summary>An observation of numbers alone.</summary>
    public static Observation Of(params ReadOnlySpan<double> numbers) => new([.. numbers], []);

    /// <summary>An observation of texts alone.</summary>
    public static Observation Of(params ReadOnlySpan<string> texts) => new([], [.. texts]);

    /// <summary>An observation of numbers and texts.</summary>
    public static Observation Of(ReadOnlySpan<double> numbers, ReadOnlySpan<string> texts) => new([.. numbers], [.. texts]);

    /// <inheritdoc/>
    public bool Equals(Observation other) =>
        (numbers == other.numbers || numbers.AsSpan().SequenceEqual(other.numbers))
            && (texts == other.texts || texts.AsSpan().SequenceEqual(other.texts));

    /// <inheritdoc/>
    public override int GetHashCode()
    {
        var hash = default(HashCode);
        foreach (var number in NumberCells)
        {
            hash.Add(number);
        }

        foreach (var text in TextCells)
        {
            hash.Add(text);
        }

        return hash.ToHashCode();
    }

    /// <summary>The texts and then the numbers, separated by commas.</summary>
    public override string ToString() =>
        string.Join(", ", TextCells.Concat(NumberCells.Select(number => number.ToString(CultureInfo.InvariantCulture))));
}
