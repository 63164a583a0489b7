namespace Ktd.Functional.Properties;

public class MemoryProperties
{
    private static readonly FsCheck.Arbitrary<Transition<double[]>[]> Logs = Generate.Logs(Generate.Vectors(2));

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_memory_holds_only_the_past_of_its_own_episode(bool ofEvents)
    {
        var memory = ofEvents ? EpisodeMemory.OfEvents(2, 1, 8) : EpisodeMemory.Of(2, 1, 8);
        double[][] States(Transition<double[]>[] log) => Extended(memory, log, (past, step) => memory.Extend(past, step.State));
        var overTransitions = memory.Adapt<Transition<double[]>>(StepOf);

        Law.Verify([MemoryLaws.SeesNoFuture(States, Logs), MemoryLaws.SeesNoOtherEpisode(States, Logs)], trials: 50);
        Law.Verify([.. ReducerLaws.All(overTransitions, Logs), ReducerLaws.ResumesFromSnapshot(overTransitions, Logs)], trials: 20);
    }

    [Fact]
    public void A_state_that_holds_its_own_reward_or_an_earlier_episode_is_caught()
    {
        var memory = EpisodeMemory.Of(2, 4);
        double[][] Peeking(Transition<double[]>[] log) =>
            Extended(memory, log, (past, step) => memory.Extend(memory.Step(past, new(step.State, step.Reward)), step.State));
        double[][] Unending(Transition<double[]>[] log) =>
            Extended(memory, [.. log.Select(step => step with { Ending = Ending.Continuing })], (past, step) => [past.Age]);

        Assert.Contains("changes with what comes after", MemoryLaws.SeesNoFuture(Peeking, Logs).Check()?.ToString());
        Assert.Contains("each episode alone", MemoryLaws.SeesNoOtherEpisode(Unending, Logs).Check()?.ToString());
    }

    private static TimeStep<double[]> StepOf(Transition<double[]> step) => new(step.State, step.Reward, step.Ending);

    private static double[][] Extended(
        EpisodeMemory memory, Transition<double[]>[] log, Func<MemoryState, Transition<double[]>, double[]> extend)
    {
        var past = memory.Initial;
        var states = new List<double[]>();
        foreach (var step in log)
        {
            states.Add(extend(past, step));
            past = memory.Step(past, StepOf(step));
        }

        return [.. states];
    }
}
