using System.Collections;
using System.Runtime.InteropServices;

namespace Ktd.Functional;

/// <summary>
/// A log that is read in several passes. A short one is parsed once and kept. Of a longer one the head is kept, so that a look at it
/// costs no second reading, and every later reading is checked against the first.
/// </summary>
/// <param name="source">The transitions.</param>
/// <param name="room">The most transitions of a log that is kept whole.</param>
internal sealed class BufferedLog(IEnumerable<LoggedStep> source, int room) : IEnumerable<LoggedStep>, IDisposable
{
    private List<LoggedStep>? head;

    // The reading that gave the head, until a pass goes on with it.
    private StepCursor? paused;

    // How far any reading has got, and the checksum up to there.
    private Progress furthest;
    private bool hasEnded;

    /// <summary>The first transitions: all of them, or one more than there is room for.</summary>
    public List<LoggedStep> Head => head ??= ReadHead();

    public bool IsKeptWhole => Head.Count <= room;

    /// <summary>Whether a reading failed because it differed from an earlier one.</summary>
    public bool HasChanged { get; private set; }

    /// <summary>The logs of one fit, which share the room of a sample.</summary>
    public static BufferedLog[] Of(IReadOnlyList<IEnumerable<LoggedStep>> logs, Schema schema) =>
        [.. logs.Select(log => new BufferedLog(log, Reservoir.CapacityFor(schema) / logs.Count))];

    public IEnumerator<LoggedStep> GetEnumerator()
    {
        var (start, rest) = (Head, paused);
        paused = null;
        return IsKeptWhole || rest is not null ? new HeadFirst(start, rest) : new Checked(this, StepCursor.Over(source));
    }

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    /// <summary>Closes the reading that gave the head. The next pass then starts afresh.</summary>
    public void Dispose()
    {
        paused?.Dispose();
        paused = null;
    }

    private List<LoggedStep> ReadHead()
    {
        var steps = new List<LoggedStep>();
        paused = new Checked(this, StepCursor.Over(source));
        while (steps.Count <= room && paused.MoveNext())
        {
            steps.Add(paused.Step);
        }

        if (steps.Count <= room)
        {
            Dispose();
        }

        return steps;
    }

    private KtdException Changed()
    {
        HasChanged = true;
        const string Remedy = "Give one that starts again each time that it is enumerated, such as a list.";
        return Fail.Input($"A log of over {room:N0} transitions had to be read twice, and was not the same the second time. {Remedy}");
    }

    private readonly record struct Progress(long Steps, long Checksum)
    {
        public Progress After(in LoggedStep step)
        {
            var numbers = step.State.NumberCells;
            var mark = BitConverter.DoubleToInt64Bits(step.Reward + (numbers.Length > 0 ? numbers[0] : 0)) + (int)step.Ending;
            return new(Steps + 1, (Checksum * 31) + mark + (mark >> 32));
        }
    }

    private sealed class HeadFirst(List<LoggedStep> head, StepCursor? rest) : StepCursor
    {
        private int index = -1;

        public override ref readonly LoggedStep Step =>
            ref index < head.Count ? ref CollectionsMarshal.AsSpan(head)[index] : ref rest!.Step;

        public override bool MoveNext()
        {
            index = Math.Min(index + 1, head.Count);
            return index < head.Count || (rest is not null && rest.MoveNext());
        }

        public override void Dispose() => rest?.Dispose();
    }

    /// <summary>One reading of the source. It stops where an earlier one ended, since a file may have grown since then.</summary>
    private sealed class Checked(BufferedLog log, StepCursor steps) : StepCursor
    {
        private Progress progress;

        public override ref readonly LoggedStep Step => ref steps.Step;

        public override bool MoveNext()
        {
            // The source is moved first, so that it sees its own end.
            if (!steps.MoveNext() || (log.hasEnded && progress.Steps == log.furthest.Steps))
            {
                log.hasEnded = true;
                return progress.Steps < log.furthest.Steps ? throw log.Changed() : false;
            }

            progress = progress.After(steps.Step);
            if (progress.Steps > log.furthest.Steps)
            {
                log.furthest = progress;
            }
            else if (progress.Steps == log.furthest.Steps && progress != log.furthest)
            {
                throw log.Changed();
            }

            return true;
        }

        public override void Dispose() => steps.Dispose();
    }
}
