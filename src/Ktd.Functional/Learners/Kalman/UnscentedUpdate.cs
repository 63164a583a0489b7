using System.Runtime.InteropServices;

namespace Ktd.Functional;

/// <summary>Lists what may follow a step.</summary>
internal delegate void SuccessorRule<TNode>(in Transition<TNode> step, List<Successor<TNode>> successors);

/// <summary>Algorithms 3 and 5: r = V(s) − γ·V(s′) + n at each sigma point, where a rule says what V(s′) is.</summary>
internal sealed class UnscentedUpdate<TNode, TInput>(
    Model<TNode> model, Chain<TNode, TInput> chain, SuccessorRule<TNode> listSuccessors, KalmanSettings settings)
    : KalmanUpdate<TInput>(model.ParameterCount)
{
    private readonly SigmaEvaluator<TNode> evaluator = model.CreateEvaluator();
    private readonly SigmaWeights weights = settings.Options.Transform.For(model.ParameterCount, settings.IsColoured);
    private readonly List<Successor<TNode>> successors = [];
    private readonly Aligned slope = Aligned.Pinned(Triangle.Pad(model.ParameterCount));
    private SigmaAxes points;
    private Linearisation observation;

    public override void Prepare(Belief belief, in TInput transition)
    {
        var step = chain(belief.Means, transition);
        var terms = StepTerms.Of(step, settings.Options.Discount, settings.Options.NoiseVariance);
        successors.Clear();
        if (terms.Discount > 0)
        {
            listSuccessors(step, successors);
        }

        var predicted = Kalman.Predict(belief, settings.Options.ProcessNoise, Scratch);
        points = Kalman.SigmaPoints(predicted, weights, Scratch);
        var images = evaluator.Evaluate(points, step.State, CollectionsMarshal.AsSpan(successors), terms.Discount);
        observation = Kalman.Linearise(points, images, terms.Reward, settings.Noise(terms), slope.Span);
    }

    public override Correction Commit(Belief belief, Belief? spent) => Kalman.Correct(points, slope.Span, observation, Scratch, spent);

    public override void Release()
    {
        base.Release();
        points = default;
    }
}

/// <summary>The two things that can follow a step at the sigma points.</summary>
internal static class SuccessorRule
{
    /// <summary>Evaluation: the next state, or each of a mixture (eq. 85 and 89).</summary>
    public static void AsLogged<TNode>(in Transition<TNode> step, List<Successor<TNode>> successors)
    {
        foreach (var (node, probability) in step.NextStates is { } mixture ? mixture.Outcomes : [(step.NextState, 1)])
        {
            successors.Add(new(node, probability));
        }
    }

    /// <summary>KTD-Q: every legal action of the next state, of which each sigma point takes its own best (eq. 91).</summary>
    public static SuccessorRule<(TObservation State, TAction)> BestAction<TObservation, TAction>(
        ActionModel<TObservation, TAction> model) =>
        (in step, successors) =>
        {
            foreach (var (next, probability) in step.NextStates is { } mixture ? mixture.Outcomes : [(step.NextState, 1)])
            {
                var actions = model.LegalActions(next.State);
                for (var i = 0; i < actions.Count; i++)
                {
                    successors.Add(new((next.State, actions[i]), probability, IsAlternative: i > 0));
                }
            }
        };
}
