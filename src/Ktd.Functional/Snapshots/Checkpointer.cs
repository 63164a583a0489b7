using LanguageExt;

namespace Ktd.Functional;

/// <summary>Makes checkpointers.</summary>
public static class Checkpoint
{
    /// <summary>Saves and loads the states of this reducer, whatever its combinators. Make it once, and share it freely.</summary>
    /// <exception cref="KtdException">The reducer's state cannot be saved, or a probe does not fit its model.</exception>
    public static Checkpointer<TState> Checkpointer<TState, TInput>(this Reducer<TState, TInput> reducer, CheckpointOptions? options = null)
    {
        options ??= new();
        var values = new ValueCodec(options.Json);
        var checkpointer = new Checkpointer<TState>(LearnerIdentity.Of(reducer, options, values), values, reducer.Write, reducer.Read);

        // A state that cannot be saved should fail now, before anything is learned.
        checkpointer.Save(reducer.Initial);
        return checkpointer;
    }
}

/// <summary>
/// One reducer's states to and from bytes. Beside the whole state, a checkpoint records the settings of each learner and a
/// fingerprint of its model, so that no other learner can load it.
/// </summary>
public sealed class Checkpointer<TState>
{
    private readonly LearnerIdentity identity;
    private readonly ValueCodec values;
    private readonly Action<IStateWriter, TState> write;
    private readonly Func<IStateReader, TState> read;

    internal Checkpointer(LearnerIdentity identity, ValueCodec values, Action<IStateWriter, TState> write, Func<IStateReader, TState> read)
    {
        this.identity = identity;
        this.values = values;
        this.write = write;
        this.read = read;
    }

    /// <summary>The bytes of a state.</summary>
    /// <exception cref="KtdException">A key or state of your own would not load as it was saved.</exception>
    public byte[] Save(TState state) => Envelope.Seal(Snapshot.CheckpointKind, writer =>
    {
        identity.Write(writer);
        write(new StateWriter(writer, values), state);
    });

    /// <summary>The state that the bytes hold.</summary>
    /// <exception cref="KtdException">The bytes are cut or altered, or were saved by another learner.</exception>
    public TState Load(ReadOnlyMemory<byte> bytes)
    {
        var payload = Snapshot.OpenCheckpoint(bytes);
        identity.RequireSame(payload);
        var state = read(new StateReader(payload, values));
        payload.ExpectEnd();
        return state;
    }

    /// <summary><see cref="Load"/>, with its <see cref="KtdException"/> returned instead of thrown.</summary>
    public Fin<TState> TryLoad(ReadOnlyMemory<byte> bytes) => Fail.Catch(() => Load(bytes));
}
