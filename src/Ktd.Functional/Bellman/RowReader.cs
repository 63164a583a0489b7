namespace Ktd.Functional;

/// <summary>Turns a learner's inputs into Bellman rows. It is scratch space, so each fold needs its own.</summary>
internal abstract class RowReader<TInput>
{
    /// <summary>The row that was read last.</summary>
    public BellmanRow Row { get; } = new();

    /// <summary>Loads <see cref="Row"/>. Only a chain of best actions looks at the parameters.</summary>
    public abstract BellmanRow Read(ReadOnlySpan<double> parameters, in TInput input);
}

/// <summary>Reads the rows of any chain.</summary>
internal sealed class RowReader<TNode, TInput>(Features<TNode> features, Chain<TNode, TInput> chain, double discount, double noiseVariance)
    : RowReader<TInput>
{
    public override BellmanRow Read(ReadOnlySpan<double> parameters, in TInput input)
    {
        Row.Load(features, chain(parameters, input), discount, noiseVariance);
        return Row;
    }
}

/// <summary>Reads the rows of the chain of states, without copying each transition.</summary>
internal sealed class StateRowReader<TObservation>(Features<TObservation> features, double discount, double noiseVariance)
    : RowReader<Transition<TObservation>>
{
    public override BellmanRow Read(ReadOnlySpan<double> parameters, in Transition<TObservation> input)
    {
        Row.Load(features, input, discount, noiseVariance);
        return Row;
    }
}
