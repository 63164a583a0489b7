using System.Globalization;
using LanguageExt;
using LanguageExt.Common;

namespace Ktd.Functional;

/// <summary>Builds failures whose messages do not depend on the culture.</summary>
internal static class Fail
{
    public static KtdException Setting(FormattableString message) => Create(ErrorKind.InvalidSetting, message);

    public static KtdException Input(FormattableString message) => Create(ErrorKind.InvalidInput, message);

    public static KtdException NonFinite(FormattableString message) => Create(ErrorKind.NonFinite, message);

    public static KtdException Dimension(FormattableString message) => Create(ErrorKind.WrongDimension, message);

    public static KtdException Snapshot(FormattableString message) => Create(ErrorKind.InvalidSnapshot, message);

    /// <summary>Whether the input at hand may be to blame, as it is not for a cancellation or a lack of memory.</summary>
    public static bool MayBlameInput(Exception failure) => failure is not (OperationCanceledException or OutOfMemoryException);

    /// <summary>Turns an expected failure into a value. Any other exception is a bug, and propagates.</summary>
    public static Fin<T> Catch<T>(Func<T> attempt)
    {
        try
        {
            return Fin<T>.Succ(attempt());
        }
        catch (KtdException failure)
        {
            return Fin<T>.Fail(Error.New(failure));
        }
    }

    private static KtdException Create(ErrorKind kind, FormattableString message) =>
        new(kind, message.ToString(CultureInfo.InvariantCulture));
}
