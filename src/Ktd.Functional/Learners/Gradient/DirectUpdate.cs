namespace Ktd.Functional;

/// <summary>TD(λ), SARSA(λ) and Q-learning: the direction is the trace of ∇V(s) (eq. 16–17).</summary>
internal sealed class DirectUpdate<TNode, TInput> : GradientUpdate<TNode, TInput>
{
    private readonly Model<TNode> model;
    private readonly Chain<TNode, TInput> chain;
    private readonly Gradient<TNode> here;
    private StepTerms terms;

    public DirectUpdate(Model<TNode> model, Chain<TNode, TInput> chain, TdOptions options, double lambda, GradientFunction<TNode>? gradient)
        : base(model, options, lambda)
    {
        this.model = model;
        this.chain = chain;
        here = Gradient<TNode>.Of(model, gradient);
    }

    private FeatureVector Direction => Trace.IsCarried ? Trace.Pending : here.Vector;

    public override void Commit(TdState owned)
    {
        Direction.AddTo(owned.Theta, Stride);
        Trace.Commit(owned.Trace, terms);
        owned.Steps++;
    }

    protected override (double Error, double Length) Measure(TdState state, in TInput transition)
    {
        var step = chain(state.Theta, transition);
        terms = TermsOf(step);
        var target = terms.Reward + (terms.Discount > 0 ? terms.Discount * NextValue(state.Theta, step) : 0);
        var error = target - here.Evaluate(state.Theta, step.State);

        // The weight belongs to this state's gradient, so a trace carries it to the later steps that correct this state.
        var weight = terms.Weight == 1 ? 1 : Repeats(terms.Weight, LengthOf(here.Vector));
        Trace.Prepare(state.Trace, here.Vector, weight);
        return (Trace.IsCarried ? error : weight * error, LengthOf(Direction));
    }

    private double NextValue(double[] parameters, in Transition<TNode> step)
    {
        if (step.NextStates is not { } mixture)
        {
            return model.Evaluate(parameters, step.NextState);
        }

        var expected = 0.0;
        foreach (var (node, probability) in mixture.Outcomes)
        {
            expected += probability == 0 ? 0 : probability * model.Evaluate(parameters, node);
        }

        return expected;
    }
}
