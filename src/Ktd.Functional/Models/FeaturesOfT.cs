namespace Ktd.Functional;

/// <summary>A model that is linear in its parameters: V(s) = φ(s)ᵀθ (eq. 8). Learners take exact, faster paths for it.</summary>
public abstract class Features<TObservation> : Model<TObservation>
{
    private protected Features(double count, string name, int? sparseWidth = null, int? runWidth = null)
        : base(count, name)
    {
        IsSparse = sparseWidth is not null;
        Width = sparseWidth ?? runWidth ?? ParameterCount;
        Buffers = new(() => new(this));
    }

    /// <summary>The most values that <see cref="Write"/> stores.</summary>
    internal int Width { get; }

    /// <summary>Whether <see cref="Write"/> gives indices, not one dense run.</summary>
    internal bool IsSparse { get; }

    internal Spare<FeatureBuffer<TObservation>> Buffers { get; }

    /// <summary>The feature vector φ(s), as a new array.</summary>
    public double[] Of(TObservation observation)
    {
        var dense = new double[ParameterCount];
        var buffer = Buffers.Take();
        buffer.Load(observation).AddTo(dense, 1);
        Buffers.Return(buffer);
        return dense;
    }

    /// <summary>These features, followed by the others.</summary>
    public Features<TObservation> Concat(Features<TObservation> other) => new ConcatFeatures<TObservation>(this, other);

    /// <summary>A constant 1, followed by these features.</summary>
    public Features<TObservation> WithConstant() => Features.Constant<TObservation>().Concat(this);

    /// <summary>These features for another type of observation.</summary>
    public override Features<TSource> Adapt<TSource>(Func<TSource, TObservation> convert) =>
        new AdaptedFeatures<TSource, TObservation>(this, convert);

    /// <summary>Q(s, a) as one block of these features for each action, in the order of the actions.</summary>
    public new ActionFeatures<TObservation, TAction> PerAction<TAction>(IEnumerable<TAction> actions)
        where TAction : notnull
    {
        var index = new ItemIndex<TAction>(actions, "action");
        return new(new PerActionFeatures<TObservation, TAction>(this, index), _ => index.Items);
    }

    /// <summary>Computes φ into the buffers, which have <see cref="Width"/> entries.</summary>
    internal abstract FeatureVector Write(TObservation observation, Span<double> values, Span<int> indices);

    /// <summary>Where φ moves to when only the action changes, for features that allow that shortcut.</summary>
    internal virtual int? BlockOffset(TObservation observation) => null;

    internal override void Describe(IDescription description) => description.Add("model", $"{ParameterCount} custom features");

    internal sealed override double Compute(ReadOnlySpan<double> parameters, TObservation observation)
    {
        var buffer = Buffers.Take();
        var value = buffer.Load(observation).Dot(parameters);
        Buffers.Return(buffer);
        return value;
    }

    internal sealed override SigmaEvaluator<TObservation> CreateEvaluator() => new LinearEvaluator<TObservation>(this);
}
