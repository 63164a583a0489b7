namespace Ktd.Functional;

/// <summary>
/// Checks each transition of a log, and looks one ahead: to cut the episode where the states do not join, and to fill in
/// a missing next action.
/// </summary>
/// <param name="source">An enumerator of transitions, with or without actions.</param>
/// <param name="schema">The log's columns.</param>
/// <param name="name">What to call the log in messages.</param>
/// <param name="withActions">Whether its actions are used.</param>
internal sealed class CheckingCursor(System.Collections.IEnumerator source, Schema schema, string name, bool withActions) : StepCursor
{
    private readonly IEnumerator<Transition<Observation>>? plain = source as IEnumerator<Transition<Observation>>;
    private readonly IEnumerator<LoggedStep>? controlled = source as IEnumerator<LoggedStep>;
    private readonly Dictionary<string, string> actionNames = [];

    // The current transition and the one after it take turns in these.
    private readonly LoggedStep[] slots = new LoggedStep[2];
    private long current = -1;
    private long read;

    public override ref readonly LoggedStep Step => ref slots[current & 1];

    public override bool MoveNext()
    {
        if (current < 0)
        {
            ReadOne();
        }

        if (++current >= read)
        {
            return false;
        }

        ref var step = ref slots[current & 1];
        if (ReadOne() && !step.EndsEpisode)
        {
            ref readonly var following = ref slots[~current & 1];
            if (!TransitionLog.Joins(step.NextState, following.State))
            {
                step = TransitionLog.Closed(step);
            }
            else if (withActions && !step.HasNextAction)
            {
                step = step.WithNextAction(following.Action);
            }
        }

        return true;
    }

    public override void Dispose() => ((IDisposable)source).Dispose();

    private bool ReadOne()
    {
        if (!source.MoveNext())
        {
            return false;
        }

        ref var step = ref slots[read & 1];
        if (plain is null)
        {
            step = controlled!.Current;
        }
        else
        {
            step = plain.Current.WithAction(TransitionLog.NoAction);
        }

        try
        {
            Check(step);
            if (withActions)
            {
                NameActions(ref step);
            }
        }
        catch (KtdException failure)
        {
            throw new KtdException(failure.Kind, FormattableString.Invariant($"Transition {read} of {name}: {failure.Message}"), failure);
        }

        read++;
        return true;
    }

    private void Check(in LoggedStep step)
    {
        schema.Check(step.State, "state");
        Schema.CheckReward(step.Reward);
        if (step.Ending.Discount(1) > 0)
        {
            schema.Check(step.NextState, "next state");
        }

        if (step.NoiseVariance is { } variance)
        {
            Require.Variance(variance, "noise variance", ErrorKind.InvalidInput);
        }
    }

    private void NameActions(ref LoggedStep step)
    {
        step = step with { Action = NameOf(step.Action) };
        step = step.HasNextAction && step.Ending != Ending.Terminated ? step.WithNextAction(NameOf(step.NextAction)) : step;
    }

    private string NameOf(string? action) =>
        action is not null && actionNames.TryGetValue(action, out var known) ? known
        : actionNames.Count > 1000 ? Schema.ActionName(action)
        : actionNames[action ?? ""] = Schema.ActionName(action);
}
