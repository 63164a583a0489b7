namespace Ktd.Functional;

/// <summary>The transitions from <paramref name="Start"/> up to, but not including, <paramref name="End"/>.</summary>
internal readonly record struct Rows(int Start, int End)
{
    public int Count => End - Start;

    public IEnumerable<int> Steps => Enumerable.Range(Start, Count);
}

/// <summary>Transitions in memory, in the order of their logs, with the return that followed each. The last one ends its episode.</summary>
internal sealed class Sample
{
    /// <summary>With fewer episodes than this, they are cut into blocks to get groups enough to compare.</summary>
    private const int ManyEpisodes = 10;

    public Sample(LoggedStep[] steps, double discount)
    {
        (Steps, Discount) = (steps, discount);
        (Returns, Tails, Cuts) = (new double[steps.Length], new double[steps.Length], new int[steps.Length]);
        for (var t = steps.Length - 1; t >= 0; t--)
        {
            (Returns[t], Tails[t], Cuts[t]) = steps[t].EndsEpisode
                ? (steps[t].Reward, steps[t].Ending.Discount(discount), t)
                : (steps[t].Reward + (discount * Returns[t + 1]), Tails[t + 1] < 1e-100 ? 0 : discount * Tails[t + 1], Cuts[t + 1]);
        }

        Episodes = Split(int.MaxValue);
        Groups = Split(BlockLength);
        var (count, unseen) = (Math.Max(steps.Length, 1), Tails.Sum());
        var seen = unseen < count ? count - unseen : 1;
        (Level, TailShare) = (Returns.Sum() / seen, unseen / count);
        var squares = Returns.Select((observed, t) => Math.Pow(observed - ((1 - Tails[t]) * Level), 2)).Sum();
        Spread = Math.Clamp(squares * count / (seen * seen), Math.Max(1e-20 * Level * Level, 1e-50), 1e65);
    }

    public LoggedStep[] Steps { get; }

    public double Discount { get; }

    /// <summary>The discounted rewards from each transition to the end of its record.</summary>
    public double[] Returns { get; }

    /// <summary>The weight, in each full return, of the value where the record was cut: γⁿ, or 0 if the episode terminated.</summary>
    public double[] Tails { get; }

    /// <summary>The last transition of each transition's episode.</summary>
    public int[] Cuts { get; }

    public Rows[] Episodes { get; }

    /// <summary>The parts that are treated as independent: episodes, and blocks of those that are a large share of the whole.</summary>
    public Rows[] Groups { get; }

    /// <summary>The most transitions in one of the <see cref="Groups"/>.</summary>
    public int BlockLength => Math.Max(1, Steps.Length / (Episodes.Length >= ManyEpisodes ? 5 : 30));

    /// <summary>The best constant value: the mean return, with each cut-off part valued at that same constant.</summary>
    public double Level { get; }

    /// <summary>The variance of the returns around <see cref="Level"/>, scaled up for their cut-off parts. Never zero.</summary>
    public double Spread { get; }

    /// <summary>The mean of <see cref="Tails"/>.</summary>
    public double TailShare { get; }

    /// <summary>Whether one episode is most of the sample, so that only the future can be held out.</summary>
    public bool IsSeries => Episodes.Length < 3 || Episodes.Max(episode => episode.Count) > Steps.Length / 2;

    /// <summary><see cref="Level"/> for some parts alone.</summary>
    public double LevelOf(IEnumerable<Rows> parts)
    {
        var steps = parts.SelectMany(part => part.Steps).ToList();
        return steps.Sum(t => 1 - Tails[t]) is > 0 and var seen ? steps.Sum(t => Returns[t]) / seen : Level;
    }

    /// <summary>Evenly spaced groups that hold about this many transitions.</summary>
    public Sample Thinned(double steps) =>
        steps >= Steps.Length
            ? this
            : Of(Groups.Where((_, i) => Math.Ceiling(i * steps / Steps.Length) < Math.Ceiling((i + 1) * steps / Steps.Length)));

    /// <summary>These parts alone, each ending its episode.</summary>
    public Sample Of(IEnumerable<Rows> parts) =>
        new([.. parts.SelectMany(part => part.Steps.Select(t => t == part.End - 1 ? TransitionLog.Closed(Steps[t]) : Steps[t]))], Discount);

    /// <summary>Blocks of nearly equal length, in order.</summary>
    public Rows[] Blocks(int count) =>
        [.. Enumerable.Range(0, count).Select(i => new Rows((int)((long)Steps.Length * i / count), (int)((long)Steps.Length * (i + 1) / count)))
            .Where(rows => rows.Count > 0)];

    /// <summary>The episodes, with each that is too long cut into nearly equal blocks.</summary>
    public Rows[] Split(int longest)
    {
        var parts = new List<Rows>();
        for (var start = 0; start < Steps.Length; start = parts[^1].End)
        {
            var rest = Cuts[start] + 1 - start;
            parts.Add(new(start, start + (rest / (1 + ((rest - 1) / longest)))));
        }

        return [.. parts];
    }
}
