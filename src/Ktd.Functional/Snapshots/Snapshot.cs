using LanguageExt;

namespace Ktd.Functional;

/// <summary>
/// States to and from bytes. A snapshot holds the whole state, so that learning goes on from it bit for bit. It does not
/// hold the learner: make that again with the same model and options.
/// </summary>
public static class Snapshot
{
    // A kind's number is part of the format, and is never reused.
    private static readonly ISnapshotCodec[] Codecs =
        [new KalmanStateCodec(), new TdStateCodec(), new LstdStateCodec(), new SummaryCodec(), new LspiStateCodec(), new FittedModelCodec()];

    /// <summary>The bytes of a state of one of the library's learners.</summary>
    public static byte[] Save<TState>(TState state)
        where TState : class, ISavable
    {
        var codec = CodecOf<TState>();
        return Envelope.Seal(codec.Kind, writer => codec.Write(writer, state));
    }

    /// <summary>The state that the bytes hold.</summary>
    /// <exception cref="KtdException">The bytes are cut, altered, of another kind or from a later version.</exception>
    public static TState Load<TState>(ReadOnlyMemory<byte> bytes)
        where TState : class, ISavable
    {
        var codec = CodecOf<TState>();
        var (kind, reader) = Envelope.Open(bytes);
        if (kind != codec.Kind)
        {
            throw Fail.Snapshot($"The snapshot holds {Array.Find(Codecs, other => other.Kind == kind)?.Description ?? "an unknown kind of state"}, not {codec.Description}.");
        }

        var state = codec.Read(reader);
        reader.ExpectEnd();
        return state;
    }

    /// <summary><see cref="Load"/>, with its <see cref="KtdException"/> returned instead of thrown.</summary>
    public static Fin<TState> TryLoad<TState>(ReadOnlyMemory<byte> bytes)
        where TState : class, ISavable => Fail.Catch(() => Load<TState>(bytes));

    private static ISnapshotCodec<TState> CodecOf<TState>() =>
        Codecs.OfType<ISnapshotCodec<TState>>().FirstOrDefault() ?? throw Fail.Setting($"{typeof(TState).Name} is not one of the library's states, so it has no snapshot.");
}

internal interface ISnapshotCodec
{
    ushort Kind { get; }

    /// <summary>What the state is, with its article, for messages.</summary>
    string Description { get; }
}

internal interface ISnapshotCodec<TState> : ISnapshotCodec
{
    void Write(BinaryWriter writer, TState state);

    TState Read(SnapshotReader reader);
}
