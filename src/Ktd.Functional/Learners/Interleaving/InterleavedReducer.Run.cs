using System.Collections.Immutable;

namespace Ktd.Functional;

internal sealed partial class InterleavedReducer<TKey, TState, TInput, TTransition>
{
    private sealed class Run(InterleavedReducer<TKey, TState, TInput, TTransition> reducer, Interleaved<TKey, TState> start)
        : Workspace<Interleaved<TKey, TState>, TInput>
    {
        private readonly ImmutableDictionary<Key<TKey>, LiveEpisode>.Builder episodes = start.Episodes.ToBuilder();
        private readonly ImmutableSortedSet<LastInput<TKey>>.Builder queue = start.Queue.ToBuilder();
        private readonly TraceSlot slot = new();
        private Workspace<TState, Traced<TTransition>> learner = reducer.shared.Reducer.Open(start.State);
        private long inputs = start.Inputs;
        private long expired = start.Expired;
        private long unjoined = start.Unjoined;

        // The prepared input.
        private Key<TKey> key;
        private LiveEpisode? episode;
        private EpisodeMove<TTransition> move;
        private Joint joint;
        private Workspace<TState, Traced<TTransition>>? branch;

        public override void Prepare(in TInput input)
        {
            branch = null;
            key = Key<TKey>.Of(reducer.keyOf(input));
            episode = episodes.GetValueOrDefault(key);
            move = reducer.fold.Take(episode?.Carried, input);
            if (move.Check is { } check)
            {
                Prepare(learner, check, null);
            }

            if (move is { First: { } earlier, Second: { } later })
            {
                // A workspace holds only one prepared step, so the first of two goes to a copy, which a failure can drop.
                branch = reducer.shared.Reducer.Open(learner.Freeze());
                Prepare(branch, earlier, episode?.Trace);
                branch.Commit();
                Prepare(branch, later, slot.After);
            }
            else if (move.First is { } only)
            {
                Prepare(learner, only, episode?.Trace);
                joint = reducer.joints?.JointOf(only) ?? default;
            }
        }

        public override void Commit()
        {
            if (branch is not null)
            {
                learner.Close();
                learner = branch;
            }

            var trace = episode?.Trace;
            if (move.First is not null)
            {
                learner.Commit();
                trace = slot.After;
            }

            if (joint.FailsToJoin(episode?.Expected))
            {
                unjoined++;
            }

            Replace(move.EndsEpisode ? null : new(inputs, trace, joint.To, move.Carried));
            ExpireIdle();
            inputs++;
        }

        public override Interleaved<TKey, TState> Freeze() => Around(learner.Freeze());

        public override Interleaved<TKey, TState> Close() => Around(learner.Close());

        private void Prepare(Workspace<TState, Traced<TTransition>> workspace, TTransition transition, EpisodeTrace? trace)
        {
            slot.Before = trace;
            slot.After = null;
            workspace.Prepare(new(transition, slot));
        }

        private void Replace(LiveEpisode? next)
        {
            if (episode is not null)
            {
                queue.Remove(new(episode.LastIndex, key));
            }

            if (next is null)
            {
                episodes.Remove(key);
                return;
            }

            episodes[key] = next;
            queue.Add(new(next.LastIndex, key));
        }

        // The learner's state holds nothing of an open episode, so to forget one is to truncate it.
        private void ExpireIdle()
        {
            while (queue.Count > 0 && queue.Min is var oldest && inputs - oldest.Index >= reducer.maxIdle)
            {
                queue.Remove(oldest);
                episodes.Remove(oldest.Key);
                expired++;
            }
        }

        private Interleaved<TKey, TState> Around(TState learned) => new(learned)
        {
            Inputs = inputs,
            Expired = expired,
            Unjoined = unjoined,
            Episodes = episodes.ToImmutable(),
            Queue = queue.ToImmutable(),
        };
    }
}
