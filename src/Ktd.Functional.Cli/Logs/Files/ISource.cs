namespace Ktd.Functional.Cli;

/// <summary>The file or folder behind a table, as a progress bar sees it.</summary>
internal interface ISource : IDisposable
{
    string Name { get; }

    /// <summary>In bytes.</summary>
    long Length { get; }

    /// <summary>Told how far into those bytes each read has come.</summary>
    Action<long>? Moved { get; set; }
}
