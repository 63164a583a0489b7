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

            // Listed first, so that a later step has had its chance to overwrite an earlier state.
            string? Scan(int every) => Unless(
                reducer.Scan(log, every).ToList().SequenceEqual(
                    states.Where((_, i) => i > 0 && (i % every == 0 || i == log.Length)), EqualityComparer<TState>.Create((a, b) => Fingerprint.Same(a, b))),
                $"A scan with an interval of {every} differs from repeated steps.");
            return Differ(reducer.Fold(log), states[^1], $"The fold differs from repeated steps.") ?? (log.Length > 0 ? Scan(1) ?? Scan(3) : null);
        });

    /// <summary>Saving after any transition, in mid-episode too, then loading and going on, equals never having stopped.</summary>
    public static Law ResumesFromSnapshot<TState, TInput>(Reducer<TState, TInput> learner, Arbitrary<TInput[]> logs)
        where TState : class, ISavable =>
        Law.ForAll("Save, load and go on equals never stopping", Generate.Both(Generate.Seeds, logs), test =>
        {
            var (seed, log) = test;
            var cut = seed % (log.Length + 1);
            var saved = learner.Fold(log[..cut]);
            var loaded = Snapshot.Load<TState>(Snapshot.Save(saved));
            return Differ(loaded, saved, $"The state after {cut} transitions loads as another.")
                ?? Differ(learner.Resume(loaded).Fold(log[cut..]), learner.Fold(log), $"Going on after {cut} transitions gives another state.");
        });

    /// <summary>After a terminated or truncated transition, nothing of the episode is left for <c>EndEpisode</c> to forget.</summary>
    public static Law ForgetsEndedEpisodes<TState, TInput>(Reducer<TState, TInput> learner, Arbitrary<TInput[]> logs)
        where TInput : ITransition =>
        Law.ForAll("An ended episode is forgotten", logs, log => AtEachStep(learner, log, (_, input, after) =>
            input.EndsEpisode ? Differ(learner.EndEpisode(after), after, $"The episode is over, but EndEpisode still changes the state.") : null));

    /// <summary>Each combinator over this reducer equals the plain steps that it stands for.</summary>
    public static IReadOnlyList<Law> Combinators<TState, TInput>(Reducer<TState, TInput> reducer, Arbitrary<TInput[]> logs)
    {
        TState Steps(TState state, IEnumerable<TInput> inputs) => inputs.Aggregate(state, reducer.Step);

        // The combinators run over positions in the log, which gives any type of input something to filter and group by.
        Law Claim<TResult>(string name, Func<Scenario<TState, TInput>, TResult> actual, Func<Scenario<TState, TInput>, TResult> expected) =>
            Law.ForAll(name, Generate.Both(Generate.Seeds, logs), test =>
            {
                var scenario = new Scenario<TState, TInput>(reducer, test.Item2, test.Item1);
                return Differ(actual(scenario), expected(scenario), $"The combinator and the plain steps end in different states.");
            });

        return
        [
            Claim("Resume goes on from any cut", s => reducer.Resume(reducer.Fold(s.Log[..s.Cut])).Fold(s.Log[s.Cut..]), s => Steps(reducer.Initial, s.Log)),
            Claim("Adapt equals mapping the inputs", s => s.ByPosition.Fold(s.Positions), s => Steps(reducer.Initial, s.Log)),
            Claim("Where equals filtering the inputs", s => s.ByPosition.Where(s.IsMarked).Fold(s.Positions), s => Steps(reducer.Initial, s.Marked)),
            Claim(
                "Select equals mapping the state",
                s => reducer.Select(reducer.EndEpisode).Fold(s.Log),
                s => new Mapped<TState, TState>(Steps(reducer.Initial, s.Log), reducer.EndEpisode(Steps(reducer.Initial, s.Log)))),
            Claim(
                "Zip equals two separate folds",
                s => s.ByPosition.Zip(s.ByPosition.Where(s.IsMarked)).Fold(s.Positions),
                s => (Steps(reducer.Initial, s.Log), Steps(reducer.Initial, s.Marked))),
            Claim(
                "ByKey equals a fold of each group",
                s => s.ByPosition.ByKey(s.IsMarked).Fold(s.Positions).OrderBy(pair => pair.Key).Aggregate(
                    (object?)null, (rest, pair) => (rest, pair.Key, pair.Value)),
                s => s.Positions.GroupBy(s.IsMarked).OrderBy(group => group.Key).Aggregate(
                    (object?)null, (rest, group) => (rest, group.Key, Steps(reducer.Initial, group.Select(i => s.Log[i]))))),
            Claim(
                "SkipBad ends the episode at each bad input, and counts it",
                s => s.RefusingMarked.SkipBad().Fold(s.Positions) with { FirstError = null },
                s => new Tolerant<TState>(
                    s.Positions.Aggregate(reducer.Initial, (state, i) => s.IsMarked(i) ? reducer.EndEpisode(state) : reducer.Step(state, s.Log[i])),
                    s.Marked.Count(), null)),
            Claim(
                "Replay equals repeated passes",
                s => reducer.Replay(2).Fold([s.Log[..s.Cut]]),
                s => reducer.EndEpisode(Steps(reducer.EndEpisode(Steps(reducer.Initial, s.Log[..s.Cut])), s.Log[..s.Cut]))),
        ];
    }

    private static List<TState> States<TState, TInput>(Reducer<TState, TInput> reducer, TInput[] log)
    {
        List<TState> states = [reducer.Initial];
        Array.ForEach(log, input => states.Add(reducer.Step(states[^1], input)));
        return states;
    }

    /// <summary>A log, with a cut and a marked third of its positions that the seed chooses.</summary>
    private sealed record Scenario<TState, TInput>(Reducer<TState, TInput> Reducer, TInput[] Log, int Seed)
    {
        public int Cut => Seed % (Log.Length + 1);

        public IEnumerable<int> Positions => Enumerable.Range(0, Log.Length);

        public IEnumerable<TInput> Marked => Log.Where((_, i) => IsMarked(i));

        public Reducer<TState, int> ByPosition => Reducer.Adapt((int i) => Log[i]);

        public Reducer<TState, int> RefusingMarked =>
            Reducer.Adapt((int i) => IsMarked(i) ? throw new KtdException(ErrorKind.InvalidInput, "The input is marked as bad.") : Log[i]);

        public bool IsMarked(int position) => RandomSource.FromSeed(Seed).Fork(position).NextInt(3).Value == 0;
    }
}
