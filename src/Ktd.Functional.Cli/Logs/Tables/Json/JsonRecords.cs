namespace Ktd.Functional.Cli;

/// <summary>Cuts a JSON log into the texts of its records, which are parsed one at a time.</summary>
internal abstract class JsonRecords : IDisposable
{
    /// <summary>Where the record starts, from 1.</summary>
    public long Line { get; protected set; }

    /// <summary>Empty for a blank line.</summary>
    public abstract ReadOnlySpan<char> Text { get; }

    public abstract bool Read();

    public abstract void Dispose();
}
