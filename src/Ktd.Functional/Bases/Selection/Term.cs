namespace Ktd.Functional;

/// <summary>A product of factors, compared by value whatever their order.</summary>
internal sealed class Term : IEquatable<Term>
{
    public const int MaxFactors = 6;

    private readonly int hash;

    public Term(params IEnumerable<Factor> factors)
    {
        Factors = [.. factors];
        Array.Sort(Factors, (left, right) => (left.Column, left.Shape, left.Knot).CompareTo((right.Column, right.Shape, right.Knot)));
        hash = Factors.Aggregate(0, HashCode.Combine);
    }

    public static Term Constant { get; } = new();

    public Factor[] Factors { get; }

    public Term Times(Factor factor) => new([.. Factors, factor]);

    public Term Without(int index) => new([.. Factors[..index], .. Factors[(index + 1)..]]);

    public bool Uses(int column) => Array.Exists(Factors, factor => factor.Column == column);

    public bool Equals(Term? other) => other is not null && hash == other.hash && Factors.AsSpan().SequenceEqual(other.Factors);

    public override bool Equals(object? obj) => Equals(obj as Term);

    public override int GetHashCode() => hash;
}
