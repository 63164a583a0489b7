namespace Ktd.Functional;

/// <summary>Carries a memory through one pass over a log, whose episodes each come together and in order, and extends its states.</summary>
/// <param name="memory">The fold.</param>
/// <param name="joins">Whether a state is the next state of the step before.</param>
internal sealed class MemoryPass(EpisodeMemory memory, Func<Observation, Observation, bool> joins)
{
    private MemoryState past = memory.Initial;

    // What is known of the row before.
    private string? episode;
    private Observation? expected;
    private bool wasTruncated;

    public LogRow Extend(in LogRow row)
    {
        // A row without a reward may still say where a truncated one led.
        var isCutOff = wasTruncated && row.Kind != RowKind.Final;
        if (row.Episode != episode || isCutOff || (row.Kind != RowKind.Skipped && row.Episode is null && Jumps(row.State)))
        {
            past = memory.Initial;
        }

        episode = row.Episode;
        expected = row.Kind == RowKind.Transition ? row.NextState : null;
        wasTruncated = row.Flag == Ending.Truncated;
        if (row.Kind == RowKind.Skipped)
        {
            past = memory.After(past, [.. Enumerable.Repeat(double.NaN, memory.Plan.Width)], reward: double.NaN);
            return row;
        }

        var extended = row with { State = memory.Extended(past, row.State) };
        past = row.HasReward && row.Flag != Ending.Terminated ? memory.After(past, row.State.NumberCells, row.Reward) : memory.Initial;
        return row.NextState == default ? extended : extended with { NextState = memory.Extended(past, row.NextState) };
    }

    public LoggedStep Extend(in LoggedStep step)
    {
        past = Jumps(step.State) ? memory.Initial : past;
        var state = memory.Extended(past, step.State);
        past = memory.After(past, step.State.NumberCells, step.Reward);
        var next = step.Ending == Ending.Terminated ? state : memory.Extended(past, step.NextState);
        past = step.EndsEpisode ? memory.Initial : past;
        expected = step.EndsEpisode ? null : step.NextState;
        return step with { State = state, NextState = next };
    }

    private bool Jumps(Observation state) => expected is { } next && !joins(next, state);
}
