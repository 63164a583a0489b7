namespace Ktd.Functional.Cli;

/// <summary>The command line is wrong whatever the files hold: exit code 2.</summary>
internal sealed class UsageException(string message) : Exception(message);

/// <summary>A log, a model or another file cannot be used: exit code 1.</summary>
internal class DataException(string message, Exception? cause = null) : Exception(message, cause);
