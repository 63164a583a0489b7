namespace Ktd.Functional;

/// <summary>
/// Transitions in memory, in the order of their logs, with the return that followed each. The last one ends its episode.
/// </summary>
internal sealed class Sample
{
    /// <summary>With fewer episodes than this, they are cut into blocks to get groups enough to compare.</summary>
    private const int ManyEpisodes = 10;

    /// <param name="steps">The transitions.</param>
    /// <param name="discount">γ, for those that have none of their own.</param>
    /// <param name="noiseVariance">The noise variance of those that have none of their own.</param>
    public Sample(LoggedStep[] steps, double discount, double noiseVariance = 1)
    {
        Steps = steps;
        Discount = discount;
        NoiseVariance = noiseVariance;
        Discounts = Array.ConvertAll(steps, step => step.DiscountOr(discount));
        Copies = Array.ConvertAll(steps, step => step.Weight ?? 1);
        Weights = [.. steps.Select((step, t) => Copies[t] * (noiseVariance / step.NoiseVariance ?? 1))];
        Size = Copies.Sum();
        HasCopies = Array.Exists(Copies, copies => copies != 1);
        HasOwnVariances = Array.Exists(steps, step => step.NoiseVariance is not null);
        (Returns, Tails, Cuts) = FollowReturns();
        Episodes = Split(int.MaxValue);
        EpisodeCount = Episodes.Sum(CopiesOf);
        Groups = Split(BlockLength);

        var total = steps.Length > 0 ? Weights.Sum() : 1;
        var unseen = WeightedSum(t => Tails[t]);
        var seen = unseen < total ? total - unseen : 1;
        MeanPrecision = HasOwnVariances ? total / Size : 1;
        TailShare = unseen / total;
        MeanReturn = WeightedSum(t => Returns[t]) / seen;
        var squares = WeightedSum(t => Math.Pow(Returns[t] - ((1 - Tails[t]) * MeanReturn), 2));
        var least = Math.Max(1e-20 * MeanReturn * MeanReturn, 1e-50);
        ReturnVariance = Math.Min(Math.Max(squares * total / (seen * seen), least), 1e65);
    }

    public LoggedStep[] Steps { get; }

    /// <summary>γ, for the transitions that have none of their own.</summary>
    public double Discount { get; }

    /// <summary>The noise variance of the transitions that have none of their own, and the one that has a precision of 1.</summary>
    public double NoiseVariance { get; }

    /// <summary>What its last rows were completed from. Null if it has none.</summary>
    public Successors? Successors { get; private init; }

    /// <summary>The weight of each transition's next value: 0 after termination.</summary>
    public double[] Discounts { get; }

    /// <summary>How many transitions like it each one stands for.</summary>
    public double[] Copies { get; }

    /// <summary>What each transition counts for in a fit: its copies times its precision.</summary>
    public double[] Weights { get; }

    /// <summary>The number of transitions, with their copies.</summary>
    public double Size { get; }

    public bool HasCopies { get; }

    public bool HasOwnVariances { get; }

    /// <summary>The weight of a typical copy: 1 unless transitions have their own noise variances.</summary>
    public double MeanPrecision { get; }

    /// <summary>The discounted rewards from each transition to the end of its record.</summary>
    public double[] Returns { get; }

    /// <summary>The weight, in each full return, of the value where the record was cut: γⁿ, or 0 if the episode terminated.</summary>
    public double[] Tails { get; }

    /// <summary>The last transition of each transition's episode.</summary>
    public int[] Cuts { get; }

    public Rows[] Episodes { get; }

    /// <summary>The number of episodes, with their copies.</summary>
    public double EpisodeCount { get; }

    /// <summary>The parts that are treated as independent: episodes, and blocks of those that are a large share of the whole.</summary>
    public Rows[] Groups { get; }

    /// <summary>The most transitions in one of the <see cref="Groups"/>.</summary>
    public int BlockLength => (int)Math.Clamp(Size / (EpisodeCount >= ManyEpisodes ? 5 : 30), 1, int.MaxValue);

    /// <summary>The best constant value: the mean return, with each cut-off part valued at that same constant.</summary>
    public double MeanReturn { get; }

    /// <summary>The variance of the returns around <see cref="MeanReturn"/>, scaled up for their cut-off parts. Never zero.</summary>
    public double ReturnVariance { get; }

    /// <summary>The mean of <see cref="Tails"/>.</summary>
    public double TailShare { get; }

    /// <summary>Whether one episode is most of the sample, so that only the future can be held out.</summary>
    public bool IsSeries => EpisodeCount < 3 || Episodes.Max(episode => episode.Count) > Size / 2;

    /// <summary>The mean discount of the transitions that do not terminate, which sets how far returns reach.</summary>
    public double TypicalDiscount() =>
        Array.Exists(Steps, step => step.Discount is not null)
            ? Steps.Where(step => step.Ending != Ending.Terminated).Average(step => step.Discount ?? (double?)Discount) ?? Discount
            : Discount;

    /// <summary>How many independent copies a part stands for.</summary>
    public double CopiesOf(Rows part) => HasCopies ? part.Steps.Average(t => Copies[t]) : 1;

    /// <summary><see cref="MeanReturn"/> for some parts alone.</summary>
    public double MeanReturnOf(IEnumerable<Rows> parts)
    {
        var steps = parts.SelectMany(part => part.Steps).ToList();
        var seen = steps.Sum(t => Weights[t] * (1 - Tails[t]));
        return seen > 0 ? steps.Sum(t => Weights[t] * Returns[t]) / seen : MeanReturn;
    }

    /// <summary>Up to <paramref name="count"/> evenly spaced quantiles of a number column, from its least value to its greatest.</summary>
    public IEnumerable<double> Quantiles(int column, int count)
    {
        var sorted = Array.ConvertAll(Steps, step => step.State.NumberCells[column]);
        double[] copies = [.. Copies];
        Array.Sort(sorted, copies);
        count = Math.Min(count, sorted.Length + 1);

        // The lightest transition takes the place of one copy where weights are below 1.
        var unit = Math.Min(copies.Min(), 1);
        var (index, passed) = (0, copies[0]);
        for (var k = 0; k < count; k++)
        {
            var rank = k * (Size - unit) / (count - 1);
            while (passed <= rank && index < sorted.Length - 1)
            {
                passed += copies[++index];
            }

            yield return sorted[index];
        }
    }

    /// <summary>Other transitions under the same discount and noise.</summary>
    public Sample With(IEnumerable<LoggedStep> steps) => new([.. steps], Discount, NoiseVariance) { Successors = Successors };

    /// <summary>These transitions, with the expected next states of their last rows.</summary>
    public Sample CompletedBy(Successors successors) =>
        new(Array.ConvertAll(Steps, successors.Complete), Discount, NoiseVariance) { Successors = successors };

    /// <summary>These transitions, with this noise variance for those that have none of their own.</summary>
    public Sample WithNoise(double variance) =>
        HasOwnVariances && variance != NoiseVariance ? new(Steps, Discount, variance) { Successors = Successors } : this;

    /// <summary>These parts alone, each ending its episode.</summary>
    public Sample Of(IEnumerable<Rows> parts) => With(parts.SelectMany(StepsOf));

    /// <summary>A part's transitions, the last of which ends its episode.</summary>
    public IEnumerable<LoggedStep> StepsOf(Rows part) =>
        part.Steps.Select(t => t == part.End - 1 ? TransitionLog.Closed(Steps[t]) : Steps[t]);

    /// <summary>Evenly spaced groups that hold about this many transitions.</summary>
    public Sample Thinned(double steps)
    {
        bool IsKept(int group) => Math.Ceiling(group * steps / Steps.Length) < Math.Ceiling((group + 1) * steps / Steps.Length);
        return steps >= Steps.Length ? this : Of(Groups.Where((_, group) => IsKept(group)));
    }

    /// <summary>Blocks of nearly equal length, in order.</summary>
    public Rows[] Blocks(int count)
    {
        int StartOf(int block) => (int)((long)Steps.Length * block / count);
        return [.. Enumerable.Range(0, count).Select(block => new Rows(StartOf(block), StartOf(block + 1))).Where(rows => rows.Count > 0)];
    }

    /// <summary>The episodes, with each that is too long cut into nearly equal blocks.</summary>
    public Rows[] Split(int longest)
    {
        var parts = new List<Rows>();
        for (var start = 0; start < Steps.Length; start = parts[^1].End)
        {
            var rest = Cuts[start] + 1 - start;
            var blocks = 1 + ((rest - 1) / longest);
            parts.Add(new(start, start + (rest / blocks)));
        }

        return [.. parts];
    }

    private double WeightedSum(Func<int, double> term) => Weights.Select((weight, t) => weight * term(t)).Sum();

    private (double[] Returns, double[] Tails, int[] Cuts) FollowReturns()
    {
        var returns = new double[Steps.Length];
        var tails = new double[Steps.Length];
        var cuts = new int[Steps.Length];
        for (var t = Steps.Length - 1; t >= 0; t--)
        {
            if (Steps[t].EndsEpisode)
            {
                returns[t] = Steps[t].Reward;
                tails[t] = Discounts[t];
                cuts[t] = t;
            }
            else
            {
                returns[t] = Steps[t].Reward + (Discounts[t] * returns[t + 1]);
                tails[t] = tails[t + 1] < 1e-100 ? 0 : Discounts[t] * tails[t + 1];
                cuts[t] = cuts[t + 1];
            }
        }

        return (returns, tails, cuts);
    }
}
