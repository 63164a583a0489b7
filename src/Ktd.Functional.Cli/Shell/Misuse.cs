using System.CommandLine;
using System.CommandLine.Parsing;

namespace Ktd.Functional.Cli;

/// <summary>What is wrong with a command line, including the flags that the parser would take for names of files.</summary>
internal static class Misuse
{
    /// <summary>Null if nothing is.</summary>
    public static string? In(ParseResult parsed, IReadOnlyList<string> arguments) =>
        FlagAsValue(parsed, arguments) ?? FlagAsArgument(parsed) ?? ParserError(parsed);

    // As in `--out --report r.html`. A value that was joined on, as in `--state=-x`, is no word of its own and is meant.
    private static string? FlagAsValue(ParseResult parsed, IReadOnlyList<string> arguments)
    {
        foreach (var option in parsed.CommandResult.Children.OfType<OptionResult>())
        {
            if (option.Tokens.FirstOrDefault(token => IsFlag(token.Value) && arguments.Contains(token.Value)) is { Value: var flag })
            {
                var name = option.Option.Name;
                return $"{name} needs a value, but is followed by the flag '{flag}'. If that is the value, write {name}={flag}.";
            }
        }

        return null;
    }

    private static string? FlagAsArgument(ParseResult parsed)
    {
        var positional = parsed.CommandResult.Children.OfType<ArgumentResult>().SelectMany(argument => argument.Tokens);
        var beforeDoubleDash = parsed.Tokens.TakeWhile(token => token.Type != TokenType.DoubleDash);
        var flag = beforeDoubleDash.Intersect(positional).FirstOrDefault(token => token.Value is ['-', _, ..]);
        return flag is null ? null : $"Unknown flag '{flag.Value}'.";
    }

    private static string? ParserError(ParseResult parsed) => parsed switch
    {
        { Errors: [] } => null,
        { UnmatchedTokens: [var token, ..] } => $"Unknown command or argument '{token}'.",
        _ => parsed.Errors[0].Message,
    };

    private static bool IsFlag(string word) => word is ['-', var second, ..] && (second is '-' or '?' || char.IsAsciiLetter(second));
}
