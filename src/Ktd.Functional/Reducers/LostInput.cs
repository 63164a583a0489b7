namespace Ktd.Functional;

/// <summary>An input that was refused, on its way to the episode that it belonged to.</summary>
/// <param name="IsKnown">False once one of the user's functions has failed on it, as they well may on a bad input.</param>
/// <param name="Value">The input, if it is known.</param>
internal readonly record struct LostInput<TInput>(bool IsKnown, TInput Value)
{
    public LostInput<TResult> Select<TResult>(Func<TInput, TResult> convert)
    {
        try
        {
            return IsKnown ? new(true, convert(Value)) : default;
        }
        catch (Exception failure) when (Fail.MayBlameInput(failure))
        {
            return default;
        }
    }
}
