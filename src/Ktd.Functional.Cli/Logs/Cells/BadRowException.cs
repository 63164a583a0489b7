namespace Ktd.Functional.Cli;

/// <summary>A row that --skip-bad-rows may skip.</summary>
internal sealed class BadRowException(string message) : DataException($"{message} (--skip-bad-rows skips such rows)")
{
    public string Problem { get; } = message;
}
