using System.Runtime.InteropServices;

namespace Ktd.Functional.Cli;

/// <summary>One row of a log, read but not yet joined to its neighbours.</summary>
internal struct LogRow
{
    public Observation State;
    public Observation NextState;
    public string? Action;
    public string? NextAction;
    public double Reward;
    public long Line;

    /// <summary>Differs between neighbouring rows exactly when their episodes do.</summary>
    public long Episode;

    /// <summary>How many skipped rows came before whose episode is unknown. Any episode may have lost one of them.</summary>
    public int Gaps;
    public Ending Flag;
    public bool HasReward;
    public bool HasNextState;
    public bool IsSkipped;

    public static LogRow Read(BinaryReader reader) => new()
    {
        State = ReadState(reader),
        NextState = ReadState(reader),
        Action = reader.ReadString() is not "" and var action ? action : null,
        NextAction = reader.ReadString() is not "" and var next ? next : null,
        Reward = reader.ReadDouble(),
        Line = reader.Read7BitEncodedInt64(),
        Episode = reader.Read7BitEncodedInt64(),
        Gaps = reader.Read7BitEncodedInt(),
        Flag = (Ending)reader.ReadByte(),
        HasReward = reader.ReadBoolean(),
        HasNextState = reader.ReadBoolean(),
        IsSkipped = reader.ReadBoolean(),
    };

    public readonly void Write(BinaryWriter writer)
    {
        WriteState(writer, State);
        WriteState(writer, NextState);
        writer.Write(Action ?? "");
        writer.Write(NextAction ?? "");
        writer.Write(Reward);
        writer.Write7BitEncodedInt64(Line);
        writer.Write7BitEncodedInt64(Episode);
        writer.Write7BitEncodedInt(Gaps);
        writer.Write((byte)Flag);
        writer.Write(HasReward);
        writer.Write(HasNextState);
        writer.Write(IsSkipped);
    }

    private static void WriteState(BinaryWriter writer, Observation state)
    {
        writer.Write7BitEncodedInt(state.Numbers.Length);
        writer.Write7BitEncodedInt(state.Texts.Length);
        writer.Write(MemoryMarshal.AsBytes(state.Numbers.AsSpan()));
        foreach (var text in state.Texts)
        {
            writer.Write(text);
        }
    }

    private static Observation ReadState(BinaryReader reader)
    {
        var numbers = reader.Read7BitEncodedInt() is > 0 and var values ? new double[values] : [];
        var texts = reader.Read7BitEncodedInt() is > 0 and var names ? new string[names] : [];
        reader.ReadExactly(MemoryMarshal.AsBytes(numbers.AsSpan()));
        for (var i = 0; i < texts.Length; i++)
        {
            texts[i] = reader.ReadString();
        }

        return new(ImmutableCollectionsMarshal.AsImmutableArray(numbers), ImmutableCollectionsMarshal.AsImmutableArray(texts));
    }
}
