using System.Collections.Immutable;

namespace Ktd.Functional;

/// <summary>The value of an observation under parameters θ. It must be pure, and must not keep the span.</summary>
public delegate double ValueFunction<in TObservation>(ReadOnlySpan<double> parameters, TObservation observation);

/// <summary>
/// The value of one observation under many parameter vectors at once. Parameter i of vector k is
/// <c>parameters[i * values.Length + k]</c>, so vector lanes can run across k. It must write every value.
/// </summary>
public delegate void BatchValueFunction<in TObservation>(ReadOnlySpan<double> parameters, TObservation observation, Span<double> values);

/// <summary>A value function V_θ(s). Make one with <see cref="Model"/>, or a linear one with <see cref="Features"/>.</summary>
public abstract class Model<TObservation>
{
    private protected Model(double parameterCount, string name, IReadOnlyList<double>? initialParameters = null)
    {
        ParameterCount = ModelSize.Checked(parameterCount, name);
        InitialParameters = [.. initialParameters ?? new double[ParameterCount]];
        Require.Finite(InitialParameters.AsSpan(), "initial parameters");
    }

    /// <summary>The length p of θ.</summary>
    public int ParameterCount { get; }

    /// <summary>Where learning starts unless the options give a prior. Zeros for linear features.</summary>
    public ImmutableArray<double> InitialParameters { get; }

    /// <summary>The value of an observation under the given parameters.</summary>
    public double Evaluate(ReadOnlySpan<double> parameters, TObservation observation)
    {
        Require.Length(parameters.Length, ParameterCount, "parameter vector");
        return Require.Finite(Compute(parameters, observation), "model's output");
    }

    /// <summary>This model for another type of observation.</summary>
    public virtual Model<TSource> Adapt<TSource>(Func<TSource, TObservation> convert) =>
        new AdaptedModel<TSource, TObservation>(this, convert);

    /// <summary>Q(s, a) as one copy of this model for each action, with the parameters in the order of the actions.</summary>
    public ActionModel<TObservation, TAction> PerAction<TAction>(IEnumerable<TAction> actions)
        where TAction : notnull
    {
        // Not virtual: Native AOT would compile the method for pairs, for pairs of pairs, and so on without end.
        if (this is Features<TObservation> features)
        {
            return features.PerAction(actions);
        }

        var index = new ItemIndex<TAction>(actions, "action");
        return new(new PerActionModel<TObservation, TAction>(this, index), _ => index.Items);
    }

    /// <summary>Whether <see cref="ComputeBatch"/> is available.</summary>
    internal virtual bool IsBatched => false;

    /// <summary>How many numbers a batch's memo needs for each point.</summary>
    internal virtual int MemoLength => 0;

    /// <summary>Says which model this is, for a checkpoint. Of a user's function, only the parameters can be seen.</summary>
    internal virtual void Describe(IDescription description)
    {
        description.Add("model", "custom");
        description.AddNumbers("initial parameters", InitialParameters);
    }

    internal abstract double Compute(ReadOnlySpan<double> parameters, TObservation observation);

    internal virtual void ComputeBatch(Batch batch, TObservation observation) => throw new NotSupportedException();

    internal virtual SigmaEvaluator<TObservation> CreateEvaluator() =>
        IsBatched ? new BatchEvaluator<TObservation>(this) : new PointEvaluator<TObservation>(this);
}

/// <summary>Makes nonlinear models. A learner needs only their values, never a gradient.</summary>
public static class Model
{
    /// <summary>Any function of θ and an observation. The initial parameters also say how many there are.</summary>
    public static Model<TObservation> FromFunction<TObservation>(
        IReadOnlyList<double> initialParameters, ValueFunction<TObservation> value) =>
        new FunctionModel<TObservation>(initialParameters, value);

    /// <summary>A function that evaluates many sigma points in one call, which can be far faster.</summary>
    public static Model<TObservation> Batched<TObservation>(
        IReadOnlyList<double> initialParameters, BatchValueFunction<TObservation> values) =>
        new BatchedModel<TObservation>(initialParameters, values);

    /// <summary>
    /// A network with tanh hidden layers and one linear output. θ holds the layers in order, and for each unit its
    /// bias and then its weights. The weights start as N(0, 1/fan-in) draws from the seed, and the biases at zero.
    /// </summary>
    public static Model<double[]> Perceptron(int inputs, IReadOnlyList<int> hidden, long seed) =>
        Functional.Perceptron.Create(inputs, hidden, seed);

    /// <summary>Makes a model of (observation, action) pairs a Q-function.</summary>
    /// <param name="model">Any model of pairs.</param>
    /// <param name="legalActions">The actions open in a state, or sampled candidates for a continuous action. It must be pure.</param>
    public static ActionModel<TObservation, TAction> WithActions<TObservation, TAction>(
        this Model<(TObservation, TAction)> model, Func<TObservation, IReadOnlyList<TAction>> legalActions) => new(model, legalActions);

    /// <summary>Makes features of (observation, action) pairs a linear Q-function.</summary>
    /// <param name="features">Any features of pairs.</param>
    /// <param name="legalActions">The actions open in a state, or sampled candidates for a continuous action. It must be pure.</param>
    public static ActionFeatures<TObservation, TAction> WithActions<TObservation, TAction>(
        this Features<(TObservation, TAction)> features, Func<TObservation, IReadOnlyList<TAction>> legalActions) =>
        new(features, legalActions);
}
