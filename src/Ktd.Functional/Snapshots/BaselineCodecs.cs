namespace Ktd.Functional;

/// <summary>The size, θ, the trace and the number of steps.</summary>
internal sealed class TdStateCodec : ISnapshotCodec<TdState>
{
    public ushort Kind => 2;

    public string Description => "a gradient learner's state";

    public void Write(BinaryWriter writer, TdState state)
    {
        writer.Write(state.Theta.Length);
        KalmanStateCodec.WriteNumbers(writer, state.Theta);
        KalmanStateCodec.WriteNumbers(writer, state.Trace);
        writer.Write(state.Steps);
    }

    public TdState Read(SnapshotReader reader)
    {
        var size = reader.Dimension(ModelSize.Max);
        return new(reader.Numbers(size, size), reader.Numbers(size, size), reader.Count());
    }
}

/// <summary>The size, θ, the trace, C by rows and the number of steps.</summary>
internal sealed class LstdStateCodec : ISnapshotCodec<LstdState>
{
    public ushort Kind => 3;

    public string Description => "an LSTD learner's state";

    public void Write(BinaryWriter writer, LstdState state)
    {
        writer.Write(state.Theta.Length);
        KalmanStateCodec.WriteNumbers(writer, state.Theta);
        KalmanStateCodec.WriteNumbers(writer, state.Trace);
        KalmanStateCodec.WriteNumbers(writer, state.Inverse);
        writer.Write(state.Steps);
    }

    public LstdState Read(SnapshotReader reader)
    {
        var size = reader.Dimension();
        double[] theta = reader.Numbers(size, size), trace = reader.Numbers(size, size);
        return new(theta, reader.Numbers(size * size, size * size), reader.Count(), trace);
    }
}
