namespace Ktd.Functional;

/// <summary>Takes a composed state apart for a checkpoint, piece by piece.</summary>
internal interface IStateWriter
{
    void Count(long count);

    void Numbers(ReadOnlySpan<double> numbers);

    void Optional(double? number);

    void Text(string? text);

    /// <summary>A state of one of the library's learners, or any value of the user's.</summary>
    void Value<T>(T value);

    /// <summary>The entries of a dictionary, in an order that does not depend on the process.</summary>
    void Entries<TKey, TValue>(IEnumerable<KeyValuePair<TKey, TValue>> entries, Action<TValue> write);
}

/// <summary>Reads what an <see cref="IStateWriter"/> wrote, in the same order.</summary>
internal interface IStateReader
{
    long Count();

    /// <summary>Numbers that must be finite.</summary>
    double[] Numbers(int count);

    /// <summary>Numbers that nothing is computed from, and that may have overflowed.</summary>
    double[] Statistics(int count);

    double? Optional();

    string? Text();

    T Value<T>();

    /// <summary>No key comes twice.</summary>
    IReadOnlyList<KeyValuePair<TKey, TValue>> Entries<TKey, TValue>(Func<TValue> read);
}
