namespace Ktd.Functional;

/// <summary>
/// Many parameter vectors to evaluate at once, laid out as for <see cref="BatchValueFunction{TObservation}"/>. Column j of
/// the factor moves no parameter before the j-th, so successive batches share their leading parameters.
/// </summary>
internal readonly ref struct Batch(ReadOnlySpan<double> parameters, int unchanged, Span<double> memo, Span<double> values)
{
    public ReadOnlySpan<double> Parameters { get; } = parameters;

    /// <summary>How many leading parameters are as in the last batch for this observation.</summary>
    public int Unchanged { get; } = unchanged;

    /// <summary>The model's own notes, as that batch left them.</summary>
    public Span<double> Memo { get; } = memo;

    public Span<double> Values { get; } = values;

    /// <summary>The batch for a part of the model that owns these parameters.</summary>
    public Batch Slice(int first, int count) =>
        new(Parameters.Slice(first * Values.Length, count * Values.Length), Math.Clamp(Unchanged - first, 0, count), Memo, Values);
}
