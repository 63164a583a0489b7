using LanguageExt;

namespace Ktd.Functional;

/// <summary>
/// States to and from bytes. A snapshot holds the whole state, so that learning goes on from it bit for bit. It does not
/// know its learner, as the checkpoint of a <see cref="Checkpointer{TState}"/> does.
/// </summary>
public static class Snapshot
{
    internal const ushort CheckpointKind = 16;

    private const string CheckpointDescription = "a checkpoint";

    // A kind's number is part of the format, and is never reused. A state is saved by the first codec that can write it.
    private static readonly ISnapshotCodec[] Codecs =
    [
        new KalmanStateCodec(),
        new TdStateCodec(),
        new MemoryStateCodec(),
        new LstdStateCodec(),
        new SummaryCodec(),
        new LspiStateCodec(),
        new LspiStateCodec(isGeneral: true),
        new FittedModelCodec(),
        new FittedModelCodec(isSparse: true),
        new ImprovedPolicyCodec(),
    ];

    /// <summary>The bytes of a state of one of the library's learners.</summary>
    public static byte[] Save<TState>(TState state)
        where TState : class, ISavable => Seal(state);

    /// <summary>The state that the bytes hold.</summary>
    /// <exception cref="KtdException">The bytes are cut, altered, of another kind or from a later version.</exception>
    public static TState Load<TState>(ReadOnlyMemory<byte> bytes)
        where TState : class, ISavable => Open<TState>(bytes);

    /// <summary><see cref="Load"/>, with its <see cref="KtdException"/> returned instead of thrown.</summary>
    public static Fin<TState> TryLoad<TState>(ReadOnlyMemory<byte> bytes)
        where TState : class, ISavable => Fail.Catch(() => Load<TState>(bytes));

    /// <summary>Whether the type is one of the library's states.</summary>
    internal static bool Holds<TState>() => CodecsOf<TState>.All.Length > 0;

    internal static byte[] Seal<TState>(TState state)
    {
        var codec = RequireCodecs<TState>().First(candidate => candidate.CanWrite(state));
        return Envelope.Seal(codec.Kind, writer => codec.Write(writer, state), codec.VersionOf(state));
    }

    internal static TState Open<TState>(ReadOnlyMemory<byte> bytes)
    {
        var codecs = RequireCodecs<TState>();
        var (kind, reader) = Envelope.Open(bytes);
        var codec = Array.Find(codecs, candidate => candidate.Kind == kind) ?? throw WrongKind(kind, codecs[0].Description);
        var state = codec.Read(reader);
        reader.ExpectEnd();
        return state;
    }

    internal static SnapshotReader OpenCheckpoint(ReadOnlyMemory<byte> bytes)
    {
        var (kind, reader) = Envelope.Open(bytes);
        return kind == CheckpointKind ? reader : throw WrongKind(kind, CheckpointDescription);
    }

    private static KtdException WrongKind(ushort kind, string wanted)
    {
        var found = kind == CheckpointKind ? CheckpointDescription : Array.Find(Codecs, codec => codec.Kind == kind)?.Description;
        return Fail.Snapshot($"The snapshot holds {found ?? "an unknown kind of state"}, not {wanted}.");
    }

    private static ISnapshotCodec<TState>[] RequireCodecs<TState>() =>
        Holds<TState>()
            ? CodecsOf<TState>.All
            : throw Fail.Setting($"{typeof(TState).Name} is not one of the library's states, so it has no snapshot.");

    private static class CodecsOf<TState>
    {
        public static readonly ISnapshotCodec<TState>[] All = [.. Codecs.OfType<ISnapshotCodec<TState>>()];
    }
}

internal interface ISnapshotCodec
{
    ushort Kind { get; }

    /// <summary>What the state is, with its article, for messages.</summary>
    string Description { get; }
}

internal interface ISnapshotCodec<TState> : ISnapshotCodec
{
    /// <summary>A type of state may have several forms, each with a kind of its own.</summary>
    bool CanWrite(TState state) => true;

    ushort VersionOf(TState state) => Envelope.FirstVersion;

    void Write(BinaryWriter writer, TState state);

    TState Read(SnapshotReader reader);
}
