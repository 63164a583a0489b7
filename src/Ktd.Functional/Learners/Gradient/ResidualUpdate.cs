namespace Ktd.Functional;

/// <summary>Residual gradient: the direction is ∇V(s) − γ·∇V(s′) (eq. 18).</summary>
internal sealed class ResidualUpdate<TObservation> : GradientUpdate<TObservation, Transition<TObservation>>
{
    private readonly Gradient<TObservation> here;
    private readonly Gradient<TObservation> outcome;

    /// <summary>The expected gradient of what follows.</summary>
    private readonly HeldFeatures next = new();
    private double discount;

    public ResidualUpdate(Model<TObservation> model, TdOptions options, GradientFunction<TObservation>? gradient)
        : base(model, options, lambda: 0)
    {
        here = Gradient<TObservation>.Of(model, gradient);
        outcome = Gradient<TObservation>.Of(model, gradient);
    }

    public override void Commit(TdState owned)
    {
        here.Vector.AddTo(owned.Theta, Stride);
        next.Vector.AddTo(owned.Theta, -discount * Stride);
        owned.Steps++;
    }

    protected override (double Error, double Length) Measure(TdState state, in Transition<TObservation> transition)
    {
        var terms = TermsOf(transition);
        discount = terms.Discount;
        next.Clear();
        var target = terms.Reward + (discount > 0 ? discount * EvaluateNext(state.Theta, transition) : 0);
        var error = target - here.Evaluate(state.Theta, transition.State);
        var length = LengthOf(here.Vector) + LengthOf(next.Vector);
        return (terms.Weight == 1 ? error : Repeats(terms.Weight, length) * error, length);
    }

    private double EvaluateNext(double[] parameters, in Transition<TObservation> step)
    {
        if (step.NextStates is not { } mixture)
        {
            var value = outcome.Evaluate(parameters, step.NextState);
            next.Hold(outcome.Vector);
            return value;
        }

        var expected = 0.0;
        next.StartSum(parameters.Length, (long)outcome.Width * mixture.Outcomes.Length);
        foreach (var (node, probability) in mixture.Outcomes)
        {
            if (probability != 0)
            {
                expected += probability * outcome.Evaluate(parameters, node);
                next.Add(outcome.Vector, probability);
            }
        }

        return expected;
    }
}
