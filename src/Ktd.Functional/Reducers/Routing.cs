using System.Diagnostics.CodeAnalysis;

namespace Ktd.Functional;

internal static class Routing
{
    /// <summary>Asks one of the user's functions about an input that is known to be bad, and so may well fail it too.</summary>
    public static bool TryAsk<TInput, TAnswer>(Func<TInput, TAnswer> question, TInput lost, [MaybeNullWhen(false)] out TAnswer answer)
    {
        try
        {
            answer = question(lost);
            return true;
        }
        catch (Exception failure) when (Fail.MayBlameInput(failure))
        {
            answer = default;
            return false;
        }
    }
}
