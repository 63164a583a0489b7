global using LogStep = Ktd.Functional.Transition<Ktd.Functional.Observation, string>;

namespace Ktd.Functional.Cli;

/// <summary>
/// Joins rows into transitions, and decides how each episode ends. The latest transition is held back until the next row shows
/// whether its episode goes on. A log that stops in mid-episode leaves it continuing, so that a resumed fit can carry on.
/// </summary>
internal sealed class Joiner(Log log, PassTally tally)
{
    private readonly bool hasEpisodes = log.Casting.Single(Role.Episode) is not null;
    private LogStep held;
    private bool isHolding;

    // A row whose next state has yet to come.
    private LogRow open;
    private bool isOpen;

    // The line of a row with no reward and no flag, which must be the last of its episode.
    private long? finalLine;
    private bool hasJustEnded;
    private bool wasTerminated;
    private long episode;
    private int gaps;

    /// <summary>The transitions that the latest call settled.</summary>
    public List<LogStep> Ready { get; } = [];

    public void Take(in LogRow row)
    {
        Ready.Clear();
        if (row.Episode != episode)
        {
            Stop(Ending.Truncated);
        }
        else if (row.Gaps != gaps || row.IsSkipped)
        {
            Cut();
        }
        else if (finalLine is { } line && (hasEpisodes || log.NextState is null))
        {
            Reject(
                line, Role.Reward, $"there is no reward, but the episode goes on.{(hasEpisodes ? "" : " If it ends here, mark that with --episode or a flag.")}");
        }

        if (hasEpisodes && wasTerminated && row.Episode == episode && row.HasReward)
        {
            tally.Revivals = (tally.Revivals.Count + 1, tally.Revivals.Count == 0 ? row.Line : tally.Revivals.FirstLine);
        }

        (episode, gaps, wasTerminated) = (row.Episode, row.Gaps, row.Flag == Ending.Terminated);
        if (row.IsSkipped)
        {
            return;
        }

        if (!row.HasReward)
        {
            TakeFinal(row);
        }
        else if (log.NextState is null)
        {
            TakeStep(row);
        }
        else
        {
            TakeTransition(row);
        }
    }

    public void Finish()
    {
        Ready.Clear();
        Stop(Ending.Continuing);
    }

    /// <summary>As the library judges it: a log may round its two copies of a state differently.</summary>
    private static bool Joins(Observation next, Observation state) =>
        next.Equals(state)
        || (next.Texts.SequenceEqual(state.Texts)
            && next.Numbers.Zip(state.Numbers, (x, y) => x == y || (Math.Abs(x - y) <= 1e-6 * Math.Abs(x) && !double.IsInteger(x - y))).All(near => near));

    private void TakeFinal(in LogRow row)
    {
        var ending = row.Flag != Ending.Continuing ? row.Flag : isOpen ? open.Flag : hasJustEnded ? Ending.Truncated : Ending.Continuing;
        if (isOpen)
        {
            Hold(open, row.State, row.Action);
        }
        else if (isHolding && !held.HasNextAction && row.Action is { } action && Joins(held.NextState, row.State))
        {
            held = held.WithNextAction(action);
        }

        if (ending == Ending.Continuing)
        {
            finalLine = row.Line;
        }
        else
        {
            Close(ending);
        }
    }

    private void TakeStep(in LogRow row)
    {
        if (isOpen && open.Flag == Ending.Truncated)
        {
            Cut();
        }
        else if (isOpen)
        {
            Hold(open, row.State, row.Action);
        }

        Open(row);
    }

    private void TakeTransition(in LogRow row)
    {
        if (isOpen && (hasEpisodes || open.Flag == Ending.Truncated))
        {
            RejectOpen();
        }
        else if (isOpen || finalLine is not null || (isHolding && !Joins(held.NextState, row.State)))
        {
            // Where no column names the episodes, a jump in the state is the only sign that one stopped.
            if (hasEpisodes)
            {
                tally.Jumps++;
                Cut();
            }
            else
            {
                Stop(Ending.Truncated);
            }
        }

        if (!row.HasNextState)
        {
            Open(row);
            return;
        }

        Hold(row, row.NextState, row.NextAction);
        hasJustEnded = row.Flag != Ending.Continuing;
        if (hasJustEnded)
        {
            Close(row.Flag);
        }
    }

    private void Open(in LogRow row)
    {
        (open, isOpen, hasJustEnded) = (row, true, row.Flag == Ending.Terminated);
        if (hasJustEnded)
        {
            Hold(row, row.State, null);
            Close(Ending.Terminated);
        }
    }

    /// <summary>The episode has no more rows.</summary>
    private void Stop(Ending unflagged)
    {
        var isFlagged = isOpen && open.Flag == Ending.Truncated;
        var terminates = !isFlagged && log.Roles.Ends == Ending.Terminated;
        tally.Unflagged += !isFlagged && (isOpen || isHolding) ? 1 : 0;
        if (isOpen && terminates)
        {
            Hold(open, open.State, null);
        }
        else if (isOpen && log.NextState is not null && !isFlagged)
        {
            RejectOpen();
        }

        Close(terminates ? Ending.Terminated : isFlagged ? Ending.Truncated : unflagged);
        hasJustEnded = false;
    }

    private void Cut()
    {
        Close(Ending.Truncated);
        hasJustEnded = false;
    }

    private void RejectOpen()
    {
        if (open.Flag == Ending.Truncated)
        {
            Cut();
        }
        else
        {
            Reject(
                open.Line, Role.NextState, "there is no next state, and no flag says that the episode terminated. If its last row does, pass --ends terminated.");
        }
    }

    private void Reject(long line, Role role, string problem)
    {
        tally.Reject(new BadRowException($"{log.Table.Place(line, log.Casting[role][0])}: {problem}"));
        Cut();
    }

    private void Hold(in LogRow from, Observation next, string? nextAction)
    {
        if (isHolding)
        {
            Ready.Add(held);
        }

        held = new LogStep(from.State, from.Action!, from.Reward, next);
        if ((from.NextAction ?? nextAction) is { } action)
        {
            held = held.WithNextAction(action);
        }

        (isHolding, isOpen) = (true, false);
    }

    private void Close(Ending ending)
    {
        if (isHolding)
        {
            Ready.Add(held with { Ending = ending });
        }

        (isHolding, isOpen, finalLine) = (false, false, null);
    }
}
