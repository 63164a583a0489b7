namespace Ktd.Functional;

/// <summary>A user's key, wrapped so that a dictionary can hold F#'s <c>None</c>, which is null.</summary>
internal readonly record struct Key<T>(T Value)
{
    /// <summary>The key of an input. A null that is no value of its type is refused.</summary>
    public static Key<T> Of(T value) => IsValid(value) ? new(value) : throw Fail.Input($"The input's key is null.");

    public static bool IsValid(T value) => value is not null || NullValue<T>.IsValid;

    /// <summary>The key that a boxed value is, if it has the right type.</summary>
    public static Key<T>? Unbox(object? boxed) => boxed switch
    {
        T value => new(value),
        null when NullValue<T>.IsValid => new(default!),
        _ => null,
    };
}
