namespace Ktd.Functional.Orleans;

/// <summary>A savable reducer under the name that it has in a cluster. Silos and clients must make the same one.</summary>
/// <typeparam name="TState">What each key has learned.</typeparam>
/// <typeparam name="TInput">What it learns from. Orleans must be able to serialise it.</typeparam>
public sealed class HostedReducer<TState, TInput>
{
    internal HostedReducer(string name, Reducer<TState, TInput> reducer, HostingOptions<TState> options)
    {
        GrainKey.RequireName(name);
        Name = name;
        Reducer = reducer;
        Options = options;

        // A reducer that cannot be saved fails here, and not at its first batch.
        Checkpointer = reducer.Checkpointer(options.Checkpoints);
        Checkpointer.Save(reducer.Initial);
    }

    /// <summary>Part of every key's place in storage, so another name starts from nothing.</summary>
    public string Name { get; }

    /// <summary>The reducer that every key runs.</summary>
    public Reducer<TState, TInput> Reducer { get; }

    internal HostingOptions<TState> Options { get; }

    internal Checkpointer<TState> Checkpointer { get; }

    internal TState Load(byte[]? checkpoint) => checkpoint is null ? Reducer.Initial : Checkpointer.Load(checkpoint);
}

/// <summary>Makes hosted reducers.</summary>
public static class HostedReducer
{
    /// <summary>Names a reducer, so that a cluster can keep one state of it for each key.</summary>
    /// <exception cref="KtdException">The name is empty or has a slash, or the reducer's state cannot be saved.</exception>
    public static HostedReducer<TState, TInput> Create<TState, TInput>(
        string name, Reducer<TState, TInput> reducer, HostingOptions<TState>? options = null) =>
        new(name, reducer, options ?? new());
}

/// <summary>How a reducer is hosted.</summary>
public sealed record HostingOptions<TState>
{
    /// <summary>The name of the Orleans storage provider that keeps the states. The silo's default one if null.</summary>
    public string? StorageName { get; init; }

    /// <summary>How states are saved, and how the reducer is told from another.</summary>
    public CheckpointOptions? Checkpoints { get; init; }

    /// <summary>Finds the diagnostics in a state, so that each batch's innovations are published as metrics.</summary>
    public Func<TState, Diagnostics>? Diagnostics { get; init; }
}
