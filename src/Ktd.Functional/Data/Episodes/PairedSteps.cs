using System.Collections;

namespace Ktd.Functional;

/// <summary>Transitions that remember the steps that they were paired from, so that a fit can count each record's last step too.</summary>
internal sealed class PairedSteps<TStep, TTransition>(IEnumerable<TStep> steps, IEnumerable<TTransition> transitions)
    : IEnumerable<TTransition>
{
    public IEnumerable<TStep> Steps => steps;

    public IEnumerator<TTransition> GetEnumerator() => transitions.GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
