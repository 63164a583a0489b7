using System.Collections;

namespace Ktd.Functional;

/// <summary>What a fit asks of a log.</summary>
/// <param name="Name">What to call the log in messages.</param>
/// <param name="UsesActions">Whether the learner values actions.</param>
/// <param name="Discount">γ, which a log with times raises to the time that each step took.</param>
/// <param name="Learned">What the model has learned before, which is left out.</param>
/// <param name="Recall">The memory that extends the states, if there is one.</param>
internal sealed record LogRequest(string Name, bool UsesActions, double Discount, History? Learned = null, Recall? Recall = null)
{
    public MemoryPass? StartMemory() => Recall is null ? null : new(Recall.Memory, TransitionLog.Joins);
}

/// <summary>A log as one fit reads it, as many times as it needs.</summary>
internal sealed class LogReading(TransitionLog log, LogRequest request) : IEnumerable<LoggedStep>
{
    public IEnumerator<LoggedStep> GetEnumerator() => log.Open(request, _ => { });

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
