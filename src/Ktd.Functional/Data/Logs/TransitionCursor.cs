namespace Ktd.Functional;

/// <summary>A pass over a caller's own transitions, each of which is checked.</summary>
internal sealed class TransitionCursor(IEnumerator<LoggedStep> source, Schema schema, LogRequest request, Action<PassCounts> finished)
    : EpisodeCursor(new() { HasNextStates = true, HasActions = request.UsesActions }, new(), finished)
{
    private readonly ActionNames actions = new();
    private readonly MemoryPass? memory = request.StartMemory();

    public override void Dispose() => source.Dispose();

    protected override bool Feed()
    {
        if (!source.MoveNext())
        {
            Cutter.Finish();
            return false;
        }

        var step = source.Current;
        try
        {
            Check(step);
            if (request.UsesActions)
            {
                step = Named(step);
            }
        }
        catch (KtdException failure)
        {
            var message = FormattableString.Invariant($"Transition {Counts.Rows} of {request.Name}: {failure.Message}");
            throw new KtdException(failure.Kind, message, failure);
        }

        Counts.Rows++;
        Cutter.Take(memory?.Extend(step) ?? step);
        return true;
    }

    private void Check(in LoggedStep step)
    {
        schema.Check(step.State, "state", mayMiss: true);
        Schema.CheckReward(step.Reward);
        StepTerms.Of(step.Reward, step.Ending, step.Own, discount: 1, noiseVariance: 1);
        if (step.Ending != Ending.Terminated)
        {
            schema.Check(step.NextState, "next state", mayMiss: true);
        }
    }

    private LoggedStep Named(in LoggedStep step)
    {
        var named = step with { Action = actions.Of(step.Action) };
        return step.HasNextAction && step.Ending != Ending.Terminated ? named.WithNextAction(actions.Of(step.NextAction)) : named;
    }
}
