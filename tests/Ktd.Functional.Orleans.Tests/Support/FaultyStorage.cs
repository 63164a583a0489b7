using System.Collections.Concurrent;
using System.Globalization;
using Orleans.Storage;

namespace Ktd.Functional.Orleans.Tests;

/// <summary>Storage that outlives its silos, and whose writes a test can delay or fail.</summary>
internal sealed class FaultyStorage
{
    private readonly Lock gate = new();

    public ConcurrentDictionary<string, (BinaryData Bytes, int Version)> Records { get; } = new();

    /// <summary>Runs with the grain's key before each write.</summary>
    public Func<string, Task> BeforeWrite { get; set; } = _ => Task.CompletedTask;

    /// <summary>Runs once the write has taken effect. If it throws, the grain is told of a failure that was none.</summary>
    public Action<string> AfterWrite { get; set; } = _ => { };

    public IGrainStorage For(IGrainStorageSerializer serializer) => new Provider(this, serializer);

    private sealed class Provider(FaultyStorage storage, IGrainStorageSerializer serializer) : IGrainStorage
    {
        public Task ReadStateAsync<T>(string stateName, GrainId grainId, IGrainState<T> grainState)
        {
            grainState.RecordExists = storage.Records.TryGetValue($"{stateName}/{grainId}", out var record);
            grainState.State = grainState.RecordExists ? serializer.Deserialize<T>(record.Bytes)! : Activator.CreateInstance<T>();
            grainState.ETag = Tag(record.Version);
            return Task.CompletedTask;
        }

        public async Task WriteStateAsync<T>(string stateName, GrainId grainId, IGrainState<T> grainState)
        {
            await storage.BeforeWrite(grainId.Key.ToString());
            lock (storage.gate)
            {
                var version = storage.Records.GetValueOrDefault($"{stateName}/{grainId}").Version;
                if (grainState.ETag != Tag(version))
                {
                    throw new InconsistentStateException("Another activation wrote first.");
                }

                storage.Records[$"{stateName}/{grainId}"] = (serializer.Serialize(grainState.State), version + 1);
                storage.AfterWrite(grainId.Key.ToString());
                grainState.ETag = Tag(version + 1);
            }
        }

        public Task ClearStateAsync<T>(string stateName, GrainId grainId, IGrainState<T> grainState) => throw new NotSupportedException();

        private static string Tag(int version) => version.ToString(CultureInfo.InvariantCulture);
    }
}
