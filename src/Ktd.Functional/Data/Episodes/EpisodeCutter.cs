namespace Ktd.Functional;

/// <summary>
/// The one place where rows become episodes. It joins each row to its neighbours, and decides how each episode ends. The
/// latest transition is held back until the next row shows whether its episode goes on.
/// </summary>
/// <param name="rules">What the log holds, and how its ends count.</param>
/// <param name="joins">Whether a row's state is the next state of the row before.</param>
/// <param name="counts">Where to count what is met.</param>
internal sealed class EpisodeCutter<TState, TAction>(EpisodeRules rules, Func<TState, TState, bool> joins, PassCounts counts)
{
    // The settled transitions, and after them the one that is held. One row settles at most three.
    private readonly Transition<TState, TAction>[] steps = new Transition<TState, TAction>[4];
    private int settled;
    private bool isHolding;

    // A row whose next state has yet to come.
    private LogRow<TState, TAction> waiting;
    private bool isWaiting;

    // A row with no reward and no flag, which must be the last of its episode.
    private RowPlace? finalRow;
    private bool hasJustEnded;
    private bool wasTerminated;
    private string? episode;
    private int gaps;

    /// <summary>The transitions that the latest call settled.</summary>
    public ReadOnlySpan<Transition<TState, TAction>> Settled => steps.AsSpan(0, settled);

    /// <summary>Whether <see cref="Finish"/> left the last row for a later log to repeat.</summary>
    public bool LeftLastRow { get; private set; }

    private ref Transition<TState, TAction> Held => ref steps[settled];

    /// <summary>Takes a whole transition, of a log whose episodes have no names.</summary>
    public void Take(in Transition<TState, TAction> step)
    {
        Begin();
        if (Jumps(step.State))
        {
            Close(Ending.Truncated);
        }

        Hold(step);
        if (step.EndsEpisode)
        {
            Close(step.Ending);
        }
    }

    public void Take(in LogRow<TState, TAction> row)
    {
        Begin();
        Approach(row);
        if (row.Kind == RowKind.Final)
        {
            TakeFinal(row);
        }
        else if (row.HasReward && rules.HasNextStates)
        {
            TakeTransition(row);
        }
        else if (row.HasReward)
        {
            TakeStep(row);
        }
    }

    /// <summary>
    /// The log has no more rows. If every other episode had a flag, the log was cut in mid-episode, and that episode stays
    /// open. Otherwise it is one more record that stops.
    /// </summary>
    public void Finish()
    {
        Begin();
        var isOneOfMany = isWaiting && rules.LastRowsCount && counts.Unflagged > 0;
        Stop(rules.MayStayOpen && !isOneOfMany ? Ending.Continuing : Ending.Truncated);
    }

    private void Begin()
    {
        if (isHolding && settled > 0)
        {
            steps[0] = Held;
        }

        settled = 0;
    }

    /// <summary>Ends what cannot go on into this row.</summary>
    private void Approach(in LogRow<TState, TAction> row)
    {
        if (row.Episode != episode)
        {
            Stop(Ending.Truncated);
            counts.NamedEpisodes++;
            episode = row.Episode;
            wasTerminated = false;
        }
        else if (row.Gaps != gaps || row.Kind == RowKind.Skipped)
        {
            Cut();
        }
        else if (finalRow is { } place && (rules.HasNames || !rules.HasNextStates))
        {
            Reject(new(RowLack.Reward, place));
        }

        if (wasTerminated && rules.HasNames && row.HasReward)
        {
            counts.Revivals = counts.Revivals.With(row.Place);
        }

        gaps = row.Gaps;
        wasTerminated = row.Flag == Ending.Terminated;
    }

    private void TakeFinal(in LogRow<TState, TAction> row)
    {
        var flagBefore = hasJustEnded ? Ending.Truncated : Ending.Continuing;
        if (isWaiting)
        {
            flagBefore = waiting.Flag;
            JoinWaitingTo(row);
        }
        else if (isHolding && !Held.HasNextAction && row.HasAction && joins(Held.NextState, row.State))
        {
            Held = Held.WithNextAction(row.Action);
        }

        var ending = row.Flag == Ending.Continuing ? flagBefore : row.Flag;
        if (ending == Ending.Continuing)
        {
            finalRow = row.Place;
        }
        else
        {
            Close(ending);
        }
    }

    private void TakeStep(in LogRow<TState, TAction> row)
    {
        if (isWaiting && waiting.Flag == Ending.Truncated)
        {
            Cut();
        }
        else if (isWaiting)
        {
            JoinWaitingTo(row);
        }

        Wait(row);
    }

    private void TakeTransition(in LogRow<TState, TAction> row)
    {
        if (isWaiting && waiting.Flag == Ending.Truncated)
        {
            Cut();
        }
        else if (isWaiting && joins(waiting.NextState, row.State))
        {
            // The next state was empty only because every cell of this row's state is missing.
            JoinWaitingTo(row);
        }
        else if (isWaiting && rules.HasNames)
        {
            Reject(new(RowLack.NextState, waiting.Place));
        }
        else if (isWaiting || finalRow is not null || Jumps(row.State))
        {
            StopAtJump();
        }

        if (row.Kind == RowKind.Step)
        {
            Wait(row);
            return;
        }

        Hold(StepOf(row, row.NextState));
        hasJustEnded = row.Flag != Ending.Continuing;
        if (hasJustEnded)
        {
            Close(row.Flag);
        }
    }

    private bool Jumps(TState state)
    {
        if (!isHolding)
        {
            return false;
        }

        var isJoined = joins(Held.NextState, state);
        counts.Joined += isJoined ? 1 : 0;
        counts.Jumps += isJoined ? 0 : 1;
        return !isJoined;
    }

    /// <summary>Where episodes have no names, a jump in the state is the only sign that one stopped.</summary>
    private void StopAtJump()
    {
        if (rules.HasNames)
        {
            Cut();
        }
        else
        {
            Stop(Ending.Truncated);
        }
    }

    private void Wait(in LogRow<TState, TAction> row)
    {
        // An ending that is not defined stands too, for the learner to refuse.
        hasJustEnded = row.Flag is not (Ending.Continuing or Ending.Truncated);
        if (hasJustEnded)
        {
            Hold(LastStepOf(row));
            Close(row.Flag);
            return;
        }

        waiting = row;
        isWaiting = true;
    }

    /// <summary>The episode has no more rows.</summary>
    private void Stop(Ending unflagged)
    {
        if (isWaiting && waiting.Flag == Ending.Truncated)
        {
            Cut();
            return;
        }

        counts.Unflagged += isWaiting || isHolding ? 1 : 0;
        if (rules.Ends == Ending.Terminated)
        {
            Terminate();
        }
        else if (isWaiting && rules.HasNextStates && rules.Ends is null)
        {
            Reject(new(RowLack.NextState, waiting.Place));
        }
        else if (unflagged == Ending.Truncated)
        {
            Cut();
        }
        else
        {
            LeftLastRow = isWaiting;
            Close(Ending.Continuing);
        }

        hasJustEnded = false;
    }

    private void Terminate()
    {
        if (isWaiting)
        {
            Hold(LastStepOf(waiting));
        }

        Close(Ending.Terminated);
    }

    /// <summary>The record stops, but the process goes on. A waiting row earned its reward, and only its next state is unknown.</summary>
    private void Cut()
    {
        if (isWaiting && rules.LastRowsCount)
        {
            var isFlagged = waiting.Flag == Ending.Truncated;
            counts.TruncatedRows += isFlagged ? 1 : 0;
            counts.TruncatedZeros += isFlagged && waiting.Reward == 0 ? 1 : 0;
            Hold(LastStepOf(waiting) with { NextStateIsUnknown = true });
        }

        Close(Ending.Truncated);
        hasJustEnded = false;
    }

    private void Reject(RowFault fault)
    {
        if (!rules.SkipsBadRows)
        {
            throw rules.Refusal(fault);
        }

        counts.Faults++;
        counts.FirstFault ??= fault;
        isWaiting = false;
        Cut();
    }

    private void JoinWaitingTo(in LogRow<TState, TAction> next)
    {
        Hold(StepOf(waiting, next.State));
        if (next.HasAction && !Held.HasNextAction)
        {
            Held = Held.WithNextAction(next.Action);
        }

        if (rules.Discount is { } discountBetween)
        {
            Held = Held with { Discount = discountBetween(waiting.Time, next.Time) };
        }
    }

    private static Transition<TState, TAction> StepOf(in LogRow<TState, TAction> row, TState next)
    {
        var step = new Transition<TState, TAction>(row.State, row.Action, row.Reward, next) { Weight = row.Weight };
        return row.HasNextAction ? step.WithNextAction(row.NextAction) : step;
    }

    /// <summary>Nothing is known to follow the row, so its own state and action fill those places.</summary>
    private static Transition<TState, TAction> LastStepOf(in LogRow<TState, TAction> row) =>
        row.HasAction ? StepOf(row, row.State).WithNextAction(row.Action) : StepOf(row, row.State);

    private void Hold(in Transition<TState, TAction> step)
    {
        if (isHolding)
        {
            if (rules.HasActions && !Held.HasNextAction)
            {
                Held = Held.WithNextAction(step.Action);
            }

            // Rows of a table of counts may join by chance, but a whole episode has one weight.
            if (rules.CutsEachStep || Held.Weight != step.Weight)
            {
                Held = Held with { Ending = Ending.Truncated };
            }

            settled++;
        }

        Held = step;
        isHolding = true;
        isWaiting = false;
    }

    private void Close(Ending ending)
    {
        if (isHolding)
        {
            Held = Held with { Ending = ending };
            settled++;
        }

        isHolding = false;
        isWaiting = false;
        finalRow = null;
    }
}
