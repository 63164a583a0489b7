namespace Ktd.Functional;

/// <summary>What a transition may set for itself. It is one value, so that a conversion cannot forget a part.</summary>
internal readonly record struct OwnTerms(OptionalNumber NoiseVariance, OptionalNumber Discount, OptionalNumber Weight);

/// <summary>A <c>double?</c> in half the space, since logs hold millions of transitions. The default has no value.</summary>
internal readonly record struct OptionalNumber
{
    /// <summary>The bits of a NaN that no arithmetic produces. Values are stored relative to it, so that zero bits mean none.</summary>
    private const long None = 0x7FF4_6B74_6400_0001;

    private readonly long bits;

    public OptionalNumber(double? value) => bits = value is { } number ? BitConverter.DoubleToInt64Bits(number) ^ None : 0;

    public double? Value => bits == 0 ? null : BitConverter.Int64BitsToDouble(bits ^ None);
}
