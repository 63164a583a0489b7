using FsCheck;
using static Ktd.Functional.Laws.Faults;

namespace Ktd.Functional.Laws;

/// <summary>What every reducer obeys, bit for bit. States are compared by <c>Equals</c>, or else field by field.</summary>
public static class ReducerLaws
{
    /// <summary><see cref="StepIsPure"/>, <see cref="FoldEqualsSteps"/> and <see cref="Combinators"/>.</summary>
    public static IReadOnlyList<Law> All<TState, TInput>(Reducer<TState, TInput> reducer, Arbitrary<TInput[]> logs) =>
        [StepIsPure(reducer, logs), FoldEqualsSteps(reducer, logs), .. Combinators(reducer, logs)];

    /// <summary>A step changes neither its state nor its input, down to private fields, and gives the same result again.</summary>
    public static Law StepIsPure<TState, TInput>(Reducer<TState, TInput> reducer, Arbitrary<TInput[]> logs) =>
        Law.ForAll("A step is pure", logs, log =>
        {
            var state = reducer.Initial;
            foreach (var (i, input) in log.Index())
            {
                var (stateBefore, inputBefore) = (new Fingerprint(state), new Fingerprint(input));
                var next = reducer.Step(state, input);
                var fault = Unless(stateBefore.Matches(state), $"Transition {i} changed the state that it was given.")
                    ?? Unless(inputBefore.Matches(input), $"Transition {i} was itself changed by the step.")
                    ?? Differ(reducer.Step(state, input), next, $"Transition {i} gave another result the second time.");
                if (fault is not null)
                {
                    return fault;
                }

                state = next;
            }

            return null;
        });

    /// <summary>A fold, and every state that a scan hands out, equal repeated steps.</summary>
    public static Law FoldEqualsSteps<TState, TInput>(Reducer<TState, TInput> reducer, Arbitrary<TInput[]> logs) =>
        Law.ForAll("Fold and Scan equal repeated Step", logs, log =>
        {
            var states = States(reducer, log);

            string? Scan(int every)
            {
                // Listed first, so that a later step has had its chance to overwrite an earlier state.
                var scanned = reducer.Scan(log, every).ToList();
                var due = states.Where((_, count) => count > 0 && (count % every == 0 || count == log.Length));
                var isSame = scanned.SequenceEqual(due, EqualityComparer<TState>.Create(Fingerprint.Same));
                return Unless(isSame, $"A scan with an interval of {every} differs from repeated steps.");
            }

            return Differ(reducer.Fold(log), states[^1], $"The fold differs from repeated steps.") ?? Scan(1) ?? Scan(3);
        });

    /// <summary>Saving after any transition, in mid-episode too, then loading and going on, equals never having stopped.</summary>
    public static Law ResumesFromSnapshot<TState, TInput>(Reducer<TState, TInput> learner, Arbitrary<TInput[]> logs)
        where TState : class, ISavable =>
        Resumes("Save, load and go on equals never stopping", learner, logs, state => Snapshot.Load<TState>(Snapshot.Save(state)));

    /// <summary><see cref="ResumesFromSnapshot"/> through a checkpoint, for any combinators and for keys and states of your own.</summary>
    public static Law ResumesFromCheckpoint<TState, TInput>(
        Reducer<TState, TInput> reducer, Arbitrary<TInput[]> logs, CheckpointOptions? options = null)
    {
        var checkpointer = reducer.Checkpointer(options);
        return Resumes("A checkpoint equals never stopping", reducer, logs, state => checkpointer.Load(checkpointer.Save(state)));
    }

    /// <summary>After a terminated or truncated transition, nothing of the episode is left for <c>EndEpisode</c> to forget.</summary>
    public static Law ForgetsEndedEpisodes<TState, TInput>(Reducer<TState, TInput> learner, Arbitrary<TInput[]> logs)
        where TInput : ITransition =>
        Law.ForAll("An ended episode is forgotten", logs, log => AtEachStep(learner, log, (_, input, after) =>
            input.EndsEpisode
                ? Differ(learner.EndEpisode(after), after, $"The episode is over, but EndEpisode still changes the state.")
                : null));

    /// <summary>Each combinator over this reducer equals the plain steps that it stands for.</summary>
    public static IReadOnlyList<Law> Combinators<TState, TInput>(Reducer<TState, TInput> reducer, Arbitrary<TInput[]> logs)
    {
        Law Claim<TResult>(string name, Func<CombinatorCase<TState, TInput>, (TResult Actual, TResult Expected)> run) =>
            Law.ForAll(name, Generate.Both(Generate.Seeds, logs), test =>
            {
                var (seed, log) = test;
                var (actual, expected) = run(new(reducer, log, seed));
                return Differ(actual, expected, $"The combinator and the plain steps end in different states.");
            });

        return
        [
            Claim("Resume goes on from any cut", test => test.Resume()),
            Claim("Adapt equals mapping the inputs", test => test.Adapt()),
            Claim("Where equals filtering the inputs", test => test.Where()),
            Claim("Select equals mapping the state", test => test.Select()),
            Claim("Zip equals two separate folds", test => test.Zip()),
            Claim("ByKey equals a fold of each group", test => test.ByKey()),
            Claim("SkipBad ends the episode at each bad input, and counts it", test => test.SkipBad()),
            Claim("SkipBad over ByKey ends only the bad input's episode", test => test.SkipBadByKey()),
            Claim("Replay equals repeated passes", test => test.Replay()),
        ];
    }

    private static Law Resumes<TState, TInput>(
        string name, Reducer<TState, TInput> reducer, Arbitrary<TInput[]> logs, Func<TState, TState> saveAndLoad) =>
        Law.ForAll(name, Generate.Both(Generate.Seeds, logs), test =>
        {
            var (seed, log) = test;
            var cut = seed % (log.Length + 1);
            var saved = reducer.Fold(log[..cut]);
            var loaded = saveAndLoad(saved);
            var resumed = reducer.Resume(loaded).Fold(log[cut..]);
            return Differ(loaded, saved, $"The state after {cut} transitions loads as another.")
                ?? Differ(resumed, reducer.Fold(log), $"Going on after {cut} transitions gives another state.");
        });

    private static List<TState> States<TState, TInput>(Reducer<TState, TInput> reducer, TInput[] log)
    {
        List<TState> states = [reducer.Initial];
        Array.ForEach(log, input => states.Add(reducer.Step(states[^1], input)));
        return states;
    }
}
