namespace Ktd.Functional;

/// <summary>Pairs each time step with its episode's next, and folds a memory of the inputs before it.</summary>
/// <param name="memory">Null if the steps need none.</param>
/// <param name="stepOf">Makes a step from the memory before an input, and the input.</param>
/// <param name="convert">Gives a transition the learner's type.</param>
internal sealed class StepFold<TInput, TMemory, TObservation, TAction, TTransition>(
    Reducer<TMemory, TInput>? memory,
    Func<TMemory, TInput, TimeStep<TObservation, TAction>> stepOf,
    Func<Transition<TObservation, TAction>, TTransition> convert) : EpisodeFold<TInput, TTransition>
    where TTransition : struct
{
    public override bool MayMisjoin => false;

    public override EpisodeMove<TTransition> Take(object? carried, TInput input)
    {
        var held = (Held?)carried;
        var remembered = MemoryOf(held);
        var step = stepOf(remembered, input);
        var endingOfHeld = step.Ending == Ending.Truncated ? Ending.Truncated : Ending.Continuing;
        TTransition? completed = held is null ? null : Between(held.Step, step, endingOfHeld);
        if (step.Ending == Ending.Continuing)
        {
            var next = new Held(memory is null ? remembered : memory.Step(remembered, input), step);
            return new() { First = completed, Check = Between(step, step, Ending.Terminated), Carried = next };
        }

        if (step.Ending == Ending.Truncated)
        {
            return new() { First = completed, EndsEpisode = true };
        }

        // An unknown ending is left for the learner to refuse.
        var last = Between(step, step, step.Ending);
        return new() { First = completed ?? last, Second = completed is null ? null : last, EndsEpisode = true };
    }

    public override void Describe(IDescription description)
    {
        description.Add("inputs", memory is null ? "steps" : "steps with memory");
        memory?.Describe(description);
    }

    public override void Write(IStateWriter writer, object? carried)
    {
        var (remembered, step) = (Held)carried!;
        memory?.Write(writer, remembered);
        writer.Value(step.State);
        writer.Value(step.Action);
        writer.Numbers([step.Reward]);
    }

    public override object? Read(IStateReader reader)
    {
        var remembered = memory is null ? default! : memory.Read(reader);
        return new Held(remembered, new(reader.Value<TObservation>(), reader.Value<TAction>(), reader.Numbers(1)[0]));
    }

    public override void Visit(object? carried, ReadOnlySpan<object?> keys, IPartVisitor visitor) =>
        memory?.Visit(MemoryOf((Held?)carried), keys, visitor);

    private TMemory MemoryOf(Held? held)
    {
        if (held is not null)
        {
            return held.Memory;
        }

        return memory is null ? default! : memory.Initial;
    }

    private TTransition Between(TimeStep<TObservation, TAction> from, TimeStep<TObservation, TAction> to, Ending ending) =>
        convert(new Transition<TObservation, TAction>(from.State, from.Action, from.Reward, to.State, ending).WithNextAction(to.Action));

    /// <summary>The latest step, and the memory after it. Observations are often arrays, so it is compared by content.</summary>
    private sealed record Held(TMemory Memory, TimeStep<TObservation, TAction> Step)
    {
        public bool Equals(Held? other) => other is not null && SameContent.Holds((Memory, Step), (other.Memory, other.Step));

        public override int GetHashCode() => Step.Reward.GetHashCode();
    }
}
