using System.CommandLine;
using System.Globalization;
using System.Numerics;

namespace Ktd.Functional.Cli;

/// <summary>Flags that take a number. The default parser would read 0,9 as 9, and its errors name .NET types.</summary>
internal static class NumberFlag
{
    public static Option<double?> Real(string name, string description) =>
        Create<double>(name, description, NumberStyles.Float, "number", "a number such as 0.95");

    public static Option<T?> Whole<T>(string name, string description)
        where T : struct, IBinaryInteger<T> => Create<T>(name, description, NumberStyles.Integer, "integer", "a whole number");

    private static Option<T?> Create<T>(string name, string description, NumberStyles styles, string helpName, string expected)
        where T : struct, INumber<T> => new(name)
        {
            HelpName = helpName,
            Description = description,
            CustomParser = result =>
            {
                if (T.TryParse(result.Tokens[0].Value, styles, CultureInfo.InvariantCulture, out var value) && T.IsFinite(value))
                {
                    return value;
                }

                result.AddError($"{name} takes {expected}, but is {SafeText.Quote(result.Tokens[0].Value)}.");
                return null;
            },
        };
}
