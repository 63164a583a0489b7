namespace Ktd.Functional.Laws;

/// <summary>Cuts logs into episodes, and shrinks them so that each transition still starts where the last one led.</summary>
internal static class Episode
{
    public static List<TInput[]> Split<TInput>(TInput[] log)
        where TInput : ITransition
    {
        var episodes = new List<TInput[]>();
        for (int start = 0, end = 1; end <= log.Length; end++)
        {
            if (log[end - 1].EndsEpisode || end == log.Length)
            {
                episodes.Add(log[start..end]);
                start = end;
            }
        }

        return episodes;
    }

    public static IEnumerable<Transition<T>[]> ShrinkLog<T>(Transition<T>[] log, Func<T, IEnumerable<T>> shrinkState)
    {
        var episodes = Split(log);
        Transition<T>[] Replace(int index, Transition<T>[] episode) => [.. episodes.SelectMany((old, i) => i == index ? episode : old)];
        return episodes.Select((_, index) => Replace(index, []))
            .Concat(episodes.SelectMany((episode, index) => Shorter(episode).Select(shorter => Replace(index, shorter))))
            .Concat(episodes.SelectMany((episode, index) => Simpler(episode, shrinkState).Select(simpler => Replace(index, simpler))));
    }

    /// <summary>The episode with one of its states left out; never with none.</summary>
    public static IEnumerable<Transition<T>[]> Shorter<T>(Transition<T>[] episode)
    {
        if (episode.Length < 2)
        {
            yield break;
        }

        yield return episode[1..];
        for (var i = episode.Length - 1; i > 0; i--)
        {
            var shortcut = episode[i - 1] with { NextState = episode[i].NextState, Ending = episode[i].Ending };
            yield return [.. episode[..(i - 1)], shortcut, .. episode[(i + 1)..]];
        }
    }

    /// <summary>The episode with one plainer number, ending or state.</summary>
    public static IEnumerable<Transition<T>[]> Simpler<T>(Transition<T>[] episode, Func<T, IEnumerable<T>> shrinkState)
    {
        foreach (var (i, step) in episode.Index())
        {
            foreach (var simpler in Simpler(step))
            {
                yield return [.. episode[..i], simpler, .. episode[(i + 1)..]];
            }
        }

        foreach (var (i, state) in episode.Select(step => step.State).Append(episode[^1].NextState).Index())
        {
            foreach (var simpler in shrinkState(state))
            {
                yield return WithState(episode, i, simpler);
            }
        }
    }

    /// <summary>Replaces a state both where a transition leads to it and where the next one starts from it.</summary>
    private static Transition<T>[] WithState<T>(Transition<T>[] episode, int position, T state)
    {
        Transition<T>[] changed = [.. episode];
        if (position > 0)
        {
            changed[position - 1] = changed[position - 1] with { NextState = state };
        }

        if (position < changed.Length)
        {
            changed[position] = changed[position] with { State = state };
        }

        return changed;
    }

    private static IEnumerable<Transition<T>> Simpler<T>(Transition<T> step)
    {
        if (step.NoiseVariance is not null)
        {
            yield return step with { NoiseVariance = null };
        }

        if (step.Discount is not null || step.Weight is not null)
        {
            yield return step with { Discount = null, Weight = null };
        }

        if (step.Ending == Ending.Truncated)
        {
            yield return step with { Ending = Ending.Terminated };
        }

        foreach (var reward in Generate.Plainer(step.Reward))
        {
            yield return step with { Reward = reward };
        }
    }
}
