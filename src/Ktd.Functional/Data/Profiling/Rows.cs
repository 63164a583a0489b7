namespace Ktd.Functional;

/// <summary>The transitions from <paramref name="Start"/> up to, but not including, <paramref name="End"/>.</summary>
internal readonly record struct Rows(int Start, int End)
{
    public int Count => End - Start;

    public IEnumerable<int> Steps => Enumerable.Range(Start, Count);
}
