namespace Ktd.Functional;

/// <summary>Writes a finite score for each legal action, and returns the source to draw from next.</summary>
internal delegate RandomSource Scorer<in TState, in TObservation, in TAction>(
    TState state, TObservation observation, IReadOnlyList<TAction> actions, Span<double> scores, RandomSource random);

/// <summary>Scores the legal actions, and no others, and picks one by its score.</summary>
internal sealed class ScoringPolicy<TState, TObservation, TAction>(
    ActionModel<TObservation, TAction> model, Scorer<TState, TObservation, TAction> score, Picker pick)
    : Policy<TState, TObservation, TAction>
{
    private const int StackLimit = 256;

    public override (TAction Action, RandomSource Next) Choose(TState state, TObservation observation, RandomSource random)
    {
        var actions = model.LegalActions(observation);
        var count = actions.Count;
        var scores = count <= StackLimit ? stackalloc double[count] : new double[count];
        random = score(state, observation, actions, scores, random);
        var (index, next) = pick(scores, random);
        return (actions[index], next);
    }
}

internal sealed class FunctionPolicy<TState, TObservation, TAction>(
    Func<TState, TObservation, RandomSource, (TAction, RandomSource)> choose)
    : Policy<TState, TObservation, TAction>
{
    public override (TAction Action, RandomSource Next) Choose(TState state, TObservation observation, RandomSource random) =>
        choose(state, observation, random);
}
