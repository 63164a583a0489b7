using System.Numerics.Tensors;

namespace Ktd.Functional;

/// <summary>θ ← θ + α·δ·direction (eq. 7), refused if it would run away.</summary>
internal abstract class GradientUpdate<TNode, TInput>(Model<TNode> model, TdOptions options, double lambda)
    : BaselineUpdate<TdState, TInput>
{
    private const string Remedy = "Lower the learning rate, or use a Kalman learner.";

    private readonly TdState initial = options.InitialFor(model);

    protected EligibilityTrace Trace { get; } = new(model.ParameterCount, options.Discount, lambda);

    /// <summary>α.</summary>
    protected double Rate { get; private set; }

    /// <summary>α·δ.</summary>
    protected double Stride { get; private set; }

    public sealed override void Prepare(TdState state, in TInput transition)
    {
        Rate = options.LearningRate.After(state.Steps);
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

        Stride = Rate * error;
        if (!(Math.Abs(Stride) * length <= Divergence.Limit))
        {
            throw Divergence.Of($"a temporal difference of {error:G3} would move its parameters by more than 1e100", Remedy);
        }
    }

    public sealed override TdState Copy(TdState state) => new([.. state.Theta], Trace.Blank(), state.Steps);

    protected static double LengthOf(FeatureVector vector) => Math.Sqrt(TensorPrimitives.SumOfSquares(vector.Values));

    /// <summary>A gradient learner has no use for a noise variance, so it does not check one.</summary>
    protected StepTerms TermsOf(in Transition<TNode> step) =>
        StepTerms.Of(step.Reward, step.Ending, step.Own with { NoiseVariance = default }, options.Discount, noiseVariance: 1);

    /// <summary>
    /// How many plain steps go as far as <paramref name="weight"/> steps in a row along a gradient of this length. Each of those
    /// would leave less of δ for the next, so unlike a product with the weight, this never overshoots the target.
    /// </summary>
    protected double Repeats(double weight, double gradientLength)
    {
        var shareCorrected = Rate * gradientLength * gradientLength;
        return shareCorrected switch
        {
            >= 1 => Math.Min(weight, 1),
            _ when shareCorrected * Math.Max(weight, 1) < 1e-8 => weight,
            < 1e-8 => (1 - Math.Exp(-shareCorrected * weight)) / shareCorrected,
            _ => (1 - Math.Pow(1 - shareCorrected, weight)) / shareCorrected,
        };
    }

    /// <summary>Stages the direction. Returns δ, and a bound on the direction's length.</summary>
    protected abstract (double Error, double Length) Measure(TdState state, in TInput transition);
}
