using System.Collections;

namespace Ktd.Functional;

/// <summary>What a fit asks of a log.</summary>
/// <param name="Name">What to call the log in messages.</param>
/// <param name="UsesActions">Whether the learner values actions.</param>
/// <param name="Discount">γ, which a log with times raises to the time that each step took.</param>
/// <param name="Learned">What the model has learned before, which is left out.</param>
internal sealed record LogRequest(string Name, bool UsesActions, double Discount, History? Learned = null);

/// <summary>A log as one fit reads it, as many times as it needs.</summary>
internal sealed class LogReading(TransitionLog log, LogRequest request) : IEnumerable<LoggedStep>
{
    public IEnumerator<LoggedStep> GetEnumerator() => log.Open(request, _ => { });

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
