using Orleans.Concurrency;

namespace Ktd.Functional.Orleans.Tests;

/// <summary>The benchmark's control. It takes the same batches and stores as many bytes, but learns nothing.</summary>
public interface IStoreOnlyGrain : IGrainWithStringKey
{
    Task Add(Array inputs);

    [AlwaysInterleave]
    Task<Immutable<byte[]>> Read();
}

[GenerateSerializer]
public sealed class StoredBytes
{
    [Id(0)]
    public byte[] Bytes { get; set; } = [];
}

public sealed class StoreOnlyGrain([PersistentState("bytes")] IPersistentState<StoredBytes> storage, StoredBytes checkpoint)
    : Grain, IStoreOnlyGrain
{
    public Task Add(Array inputs)
    {
        storage.State = checkpoint;
        return storage.WriteStateAsync();
    }

    public Task<Immutable<byte[]>> Read() => Task.FromResult(storage.State.Bytes.AsImmutable());
}
