namespace Ktd.Functional;

internal static class Joined
{
    /// <summary>The parts' features, one after another. Halving keeps the nesting shallow.</summary>
    public static Features<Observation> Of(params ReadOnlySpan<Features<Observation>> parts)
    {
        var half = parts.Length / 2;
        return parts.Length == 1 ? parts[0] : Of(parts[..half]).Concat(Of(parts[half..]));
    }
}
