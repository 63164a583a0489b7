namespace Ktd.Functional;

/// <summary>What one input does to its episode.</summary>
internal readonly record struct EpisodeMove<TTransition>
    where TTransition : struct
{
    /// <summary>The transition that it completes, if any.</summary>
    public TTransition? First { get; init; }

    /// <summary>A terminated step completes the one before it, and is then a transition itself.</summary>
    public TTransition? Second { get; init; }

    /// <summary>A stand-in for a step that is held back, so that a bad one is refused now and not with its successor.</summary>
    public TTransition? Check { get; init; }

    public bool EndsEpisode { get; init; }

    public object? Carried { get; init; }
}

/// <summary>Turns one episode's inputs into transitions. What it carries between them is immutable, and null at first.</summary>
internal abstract class EpisodeFold<TInput, TTransition>
    where TTransition : struct
{
    /// <summary>Whether its transitions are the user's own, and so may fail to join.</summary>
    public abstract bool MayMisjoin { get; }

    public abstract EpisodeMove<TTransition> Take(object? carried, TInput input);

    public abstract void Describe(IDescription description);

    public virtual void Write(IStateWriter writer, object? carried)
    {
    }

    public virtual object? Read(IStateReader reader) => null;

    public virtual void Visit(object? carried, ReadOnlySpan<object?> keys, IPartVisitor visitor)
    {
    }
}

/// <summary>Each input is a whole transition.</summary>
internal sealed class TransitionFold<TInput, TTransition>(Func<TInput, TTransition> transitionOf) : EpisodeFold<TInput, TTransition>
    where TTransition : struct, ITransition
{
    public override bool MayMisjoin => true;

    public override EpisodeMove<TTransition> Take(object? carried, TInput input)
    {
        var transition = transitionOf(input);
        return new() { First = transition, EndsEpisode = transition.EndsEpisode };
    }

    public override void Describe(IDescription description) => description.Add("inputs", "transitions");
}
