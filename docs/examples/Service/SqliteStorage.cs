using Microsoft.Data.Sqlite;

namespace Examples.Service;

/// <summary>Orleans' SQL storage on a local file. It reads its queries from the database, so they are put there first.</summary>
public static class SqliteStorage
{
    private const string Schema = """
        PRAGMA journal_mode = WAL;

        CREATE TABLE IF NOT EXISTS Grains (Service, Type, Key, Payload BLOB, Version INT, PRIMARY KEY (Service, Type, Key));
        CREATE TABLE IF NOT EXISTS OrleansQuery (QueryKey PRIMARY KEY, QueryText);

        INSERT OR REPLACE INTO OrleansQuery
        VALUES ('ReadFromStorageKey', @read), ('WriteToStorageKey', @write), ('ClearStorageKey', @clear);
        """;

    private const string ThisGrain = "Service = @ServiceId AND Type = @GrainTypeString AND Key = @GrainIdExtensionString";

    // Orleans takes an unchanged version to mean that someone else wrote first.
    private const string NewVersion =
        "SELECT iif(changes() > 0, coalesce(@GrainStateVersion, 0) + 1, @GrainStateVersion) AS NewGrainStateVersion;";

    private const string Read = $"SELECT Payload AS PayloadBinary, Version FROM Grains WHERE {ThisGrain};";

    private const string Write = $"""
        INSERT INTO Grains
        VALUES (@ServiceId, @GrainTypeString, @GrainIdExtensionString, @PayloadBinary, coalesce(@GrainStateVersion, 0) + 1)
        ON CONFLICT DO UPDATE SET Payload = excluded.Payload, Version = excluded.Version WHERE Version = @GrainStateVersion;
        {NewVersion}
        """;

    private const string Clear = $"""
        UPDATE Grains SET Payload = NULL, Version = Version + 1 WHERE {ThisGrain} AND Version = @GrainStateVersion;
        {NewVersion}
        """;

    /// <summary>Makes the file the silo's default storage, for grains with text keys.</summary>
    public static ISiloBuilder AddSqliteStorage(this ISiloBuilder silo, string path)
    {
        var connectionString = new SqliteConnectionStringBuilder { DataSource = path }.ToString();
        using var connection = new SqliteConnection(connectionString);
        connection.Open();
        using var setUp = new SqliteCommand(Schema, connection);
        setUp.Parameters.AddRange([new("@read", Read), new("@write", Write), new("@clear", Clear)]);
        setUp.ExecuteNonQuery();

        return silo.AddAdoNetGrainStorageAsDefault(storage =>
        {
            storage.Invariant = "System.Data.SQLite";
            storage.ConnectionString = connectionString;
        });
    }
}
