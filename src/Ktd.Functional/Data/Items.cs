namespace Ktd.Functional;

/// <summary>An array that no one changes, compared by value so that the records that hold it are too.</summary>
internal readonly record struct Items<T>(T[]? Source)
{
    public T[] All => Source ?? [];

    public int Count => All.Length;

    public T this[int index] => All[index];

    public static implicit operator Items<T>(T[] items) => new(items);

    public bool Equals(Items<T> other) => All.AsSpan().SequenceEqual(other.All, EqualityComparer<T>.Default);

    public override int GetHashCode() => Count;
}
