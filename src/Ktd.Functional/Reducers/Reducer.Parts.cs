namespace Ktd.Functional;

// What reaches through a composition to the learners in it. These are a learner's own answers, and each combinator passes
// the question on to its parts.
public abstract partial class Reducer<TState, TInput>
{
    /// <summary>Whether <see cref="EndEpisodeOf"/> looks at its input.</summary>
    internal virtual bool RoutesInputs => false;

    /// <summary>The state after an input was lost: the episode that it belonged to ends, and no other.</summary>
    internal virtual TState EndEpisodeOf(TState state, LostInput<TInput> lost) => EndEpisode(state);

    /// <summary>This reducer, with the watcher shown each input in the form in which it reaches the learner.</summary>
    internal virtual Reducer<TState, TInput> Watched(IInputWatcher watcher) => watcher.Watch(this);

    /// <summary>Says which learner this is. Of a user's own, only the initial state can be seen.</summary>
    internal virtual void Describe(IDescription description)
    {
        description.Add("learner", "custom");
        description.AddItems("initial state", [Initial]);
    }

    internal virtual void Write(IStateWriter writer, TState state) => writer.Value(state);

    internal virtual TState Read(IStateReader reader) => reader.Value<TState>();

    /// <summary>Shows the visitor every reducer in this one that the keys lead to, with its part of the state.</summary>
    internal void Visit(TState state, ReadOnlySpan<object?> keys, IPartVisitor visitor)
    {
        if (keys.IsEmpty)
        {
            visitor.Visit(this, state);
        }

        VisitParts(state, keys, visitor);
    }

    private protected virtual void VisitParts(TState state, ReadOnlySpan<object?> keys, IPartVisitor visitor)
    {
    }
}

internal interface IPartVisitor
{
    void Visit<TState, TInput>(Reducer<TState, TInput> part, TState state);
}

internal interface IInputWatcher
{
    /// <summary>The learner itself, or the learner behind something that looks at its inputs.</summary>
    Reducer<TState, TInput> Watch<TState, TInput>(Reducer<TState, TInput> learner);
}
