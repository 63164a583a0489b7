namespace Ktd.Functional;

/// <summary>A cursor that replaces some transitions, and lends the others without copying them.</summary>
internal abstract class PatchingCursor(StepCursor steps) : StepCursor
{
    private LoggedStep patched;
    private bool isPatched;

    public sealed override ref readonly LoggedStep Step => ref isPatched ? ref patched : ref steps.Step;

    public sealed override bool MoveNext()
    {
        if (!steps.MoveNext())
        {
            return false;
        }

        ref readonly var step = ref steps.Step;
        isPatched = NeedsPatch(step);
        if (isPatched)
        {
            patched = Patch(step);
        }

        return true;
    }

    public sealed override void Dispose() => steps.Dispose();

    protected abstract bool NeedsPatch(in LoggedStep step);

    protected abstract LoggedStep Patch(in LoggedStep step);
}
