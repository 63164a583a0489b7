global using LoggedStep = Ktd.Functional.Transition<Ktd.Functional.Observation, string>;
using System.Collections;

namespace Ktd.Functional;

/// <summary>
/// An enumerator that lends its transition by reference. A transition is about a hundred bytes, and copying it through
/// each stage of a pass would cost as much as learning from it.
/// </summary>
internal abstract class StepCursor : IEnumerator<LoggedStep>
{
    /// <summary>The current transition, until the next move.</summary>
    public abstract ref readonly LoggedStep Step { get; }

    public LoggedStep Current => Step;

    object IEnumerator.Current => Step;

    public static StepCursor Over(IEnumerable<LoggedStep> steps) =>
        steps.GetEnumerator() is var enumerator && enumerator is StepCursor cursor ? cursor : new Copying(enumerator);

    /// <summary>A sequence that opens a new enumerator for each reading.</summary>
    public static IEnumerable<TItem> Sequence<TItem>(Func<IEnumerator<TItem>> open) => new Opener<TItem>(open);

    public abstract bool MoveNext();

    public abstract void Dispose();

    public void Reset() => throw new NotSupportedException();

    private sealed class Opener<TItem>(Func<IEnumerator<TItem>> open) : IEnumerable<TItem>
    {
        public IEnumerator<TItem> GetEnumerator() => open();

        IEnumerator IEnumerable.GetEnumerator() => open();
    }

    private sealed class Copying(IEnumerator<LoggedStep> steps) : StepCursor
    {
        private LoggedStep step;

        public override ref readonly LoggedStep Step => ref step;

        public override bool MoveNext()
        {
            var moved = steps.MoveNext();
            step = moved ? steps.Current : default;
            return moved;
        }

        public override void Dispose() => steps.Dispose();
    }
}

/// <summary>A cursor's transitions as a learner of state values sees them.</summary>
internal sealed class WithoutActionsCursor(StepCursor steps) : IEnumerator<Transition<Observation>>
{
    public Transition<Observation> Current => steps.Step.WithoutActions();

    object IEnumerator.Current => Current;

    public bool MoveNext() => steps.MoveNext();

    public void Dispose() => steps.Dispose();

    public void Reset() => throw new NotSupportedException();
}
