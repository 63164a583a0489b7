using System.Numerics.Tensors;

namespace Ktd.Functional;

/// <summary>θ ← θ + α·δ·direction (eq. 7), refused if it would run away.</summary>
internal abstract class GradientUpdate<TNode, TInput>(Model<TNode> model, TdOptions options, double lambda) : BaselineUpdate<TdState, TInput>
{
    private const string Remedy = "Lower the learning rate, or use a Kalman learner.";

    private readonly TdState initial = options.InitialFor(model);

    protected EligibilityTrace Trace { get; } = new(model.ParameterCount, options.Discount * lambda);

    /// <summary>α·δ.</summary>
    protected double Stride { get; private set; }

    public sealed override void Prepare(TdState state, in TInput transition)
    {
        double error, length;
        try
        {
            (error, length) = Measure(state, transition);
        }
        catch (KtdException failure) when (failure.Kind == ErrorKind.NonFinite)
        {
            // If the transition fails at the initial parameters too, it is to blame, and that error stands.
            Measure(initial, transition);
            var largest = TensorPrimitives.MaxMagnitude<double>(state.Theta);
            throw Divergence.Of($"its model is no longer finite at parameters as large as {largest:G3}", Remedy, failure);
        }

        Stride = options.LearningRate.After(state.Steps) * error;
        if (!(Math.Abs(Stride) * length <= Divergence.Limit))
        {
            throw Divergence.Of($"a temporal difference of {error:G3} would move its parameters by more than 1e100", Remedy);
        }
    }

    public sealed override TdState Copy(TdState state) => new([.. state.Theta], Trace.Blank(), state.Steps);

    protected static double LengthOf(FeatureVector vector) => Math.Sqrt(TensorPrimitives.SumOfSquares(vector.Values));

    protected double Discount(Ending ending) => ending.Discount(options.Discount);

    /// <summary>Stages the direction. Returns δ, and a bound on the direction's length.</summary>
    protected abstract (double Error, double Length) Measure(TdState state, in TInput transition);
}

/// <summary>TD(λ), SARSA(λ) and Q-learning: the direction is the trace of ∇V(s) (eq. 16–17).</summary>
internal sealed class DirectUpdate<TNode, TInput> : GradientUpdate<TNode, TInput>
{
    private readonly Model<TNode> model;
    private readonly Chain<TNode, TInput> chain;
    private readonly Gradient<TNode> here;
    private bool endsEpisode;

    public DirectUpdate(Model<TNode> model, Chain<TNode, TInput> chain, TdOptions options, double lambda, GradientFunction<TNode>? gradient)
        : base(model, options, lambda) => (this.model, this.chain, here) = (model, chain, Gradient<TNode>.Of(model, gradient));

    private FeatureVector Direction => Trace.IsCarried ? Trace.Pending : here.Vector;

    public override void Commit(TdState owned)
    {
        Direction.AddTo(owned.Theta, Stride);
        Trace.Commit(owned.Trace, endsEpisode);
        owned.Steps++;
    }

    protected override (double Error, double Length) Measure(TdState state, in TInput transition)
    {
        var step = chain(state.Theta, transition);
        var discount = Discount(step.Ending);
        var target = Require.Finite(step.Reward, "reward") + (discount > 0 ? discount * model.Evaluate(state.Theta, step.NextState) : 0);
        var error = target - here.Evaluate(state.Theta, step.State);
        Trace.Prepare(state.Trace, here.Vector);
        endsEpisode = step.EndsEpisode;
        return (error, LengthOf(Direction));
    }
}

/// <summary>Residual gradient: the direction is ∇V(s) − γ·∇V(s′) (eq. 18).</summary>
internal sealed class ResidualUpdate<TObservation>(Model<TObservation> model, TdOptions options, GradientFunction<TObservation>? gradient)
    : GradientUpdate<TObservation, Transition<TObservation>>(model, options, 0)
{
    private readonly Gradient<TObservation> here = Gradient<TObservation>.Of(model, gradient);
    private readonly Gradient<TObservation> next = Gradient<TObservation>.Of(model, gradient);
    private double discount;

    private FeatureVector Next => discount > 0 ? next.Vector : default;

    public override void Commit(TdState owned)
    {
        here.Vector.AddTo(owned.Theta, Stride);
        Next.AddTo(owned.Theta, -discount * Stride);
        owned.Steps++;
    }

    protected override (double Error, double Length) Measure(TdState state, in Transition<TObservation> transition)
    {
        discount = Discount(transition.Ending);
        var target = Require.Finite(transition.Reward, "reward") + (discount > 0 ? discount * next.Evaluate(state.Theta, transition.NextState) : 0);
        var error = target - here.Evaluate(state.Theta, transition.State);
        return (error, LengthOf(here.Vector) + LengthOf(Next));
    }
}
