using MathNet.Numerics.Distributions;

namespace Ktd.Functional;

/// <summary>A sample divided for cross-validation.</summary>
/// <param name="Sample">The transitions. An episode that stands for many has become one for each fold that got any of its copies.</param>
/// <param name="Parts">The parts of each fold.</param>
/// <param name="IsSeries">Whether the folds are blocks of time, each predicted only from those before it.</param>
internal sealed record Folds(Sample Sample, Rows[][] Parts, bool IsSeries)
{
    private const int Count = 5;
    private const int SeriesBlocks = 8;
    private const int FirstScoredBlock = 3;

    /// <summary>The folds that are predicted.</summary>
    public IEnumerable<int> Scored => Enumerable.Range(0, Parts.Length).Skip(IsSeries ? FirstScoredBlock : 0);

    /// <summary>For each scored fold, the transitions that features may be selected on: none of its own, nor of a later block.</summary>
    public Sample[] SelectionSamples => field ??= [.. Scored.Select(fold => Sample.Of(SelectionParts(fold).OrderBy(part => part.Start)))];

    /// <summary>The folds of a profile's sample, made once so that what is selected on them is made once too.</summary>
    public static Folds Of(LogProfile profile, bool isSeries, long seed) =>
        profile.Memo.Of((profile.Sample.Steps, isSeries, seed), () => isSeries ? OfSeries(profile.Sample) : OfGroups(profile.Sample, seed));

    public static Folds OfSeries(Sample sample) => new(sample, [.. sample.Blocks(SeriesBlocks).Select(block => new[] { block })], true);

    /// <summary>Deals the groups out at random.</summary>
    public static Folds OfGroups(Sample sample, long seed)
    {
        var random = RandomSource.FromSeed(seed).Fork(-1);
        var shuffled = sample.Groups.OrderBy(group => random.Fork(group.Start).NextDouble().Value);
        var dealt = shuffled.Select((group, turn) => (Part: group, Fold: turn % Count)).OrderBy(entry => entry.Part.Start).ToList();
        if (sample.HasCopies)
        {
            (sample, dealt) = DealCopies(sample, dealt, random.Fork(-1));
        }

        var folds = dealt.GroupBy(entry => entry.Fold, entry => entry.Part).OrderBy(fold => fold.Key);
        return new(sample, [.. folds.Select(fold => fold.ToArray())], IsSeries: false);
    }

    /// <summary>The first four fifths and the last. Weighted rows have no one place in time, and are dealt at random.</summary>
    public static (Sample Training, Sample Test) LastFifth(Sample sample, long seed)
    {
        if (sample.HasCopies)
        {
            var (dealt, parts, _) = OfGroups(sample, seed);
            return (dealt.Of(parts[..^1].SelectMany(fold => fold)), dealt.Of(parts[^1]));
        }

        var length = sample.Steps.Length;
        var split = sample.Groups.Select(group => group.Start).LastOrDefault(start => start <= 0.8 * length);
        return (sample.Of([new(0, split)]), sample.Of([new(split, length)]));
    }

    /// <summary>The folds that this one is predicted from.</summary>
    public IEnumerable<int> TrainingFor(int fold) => Enumerable.Range(0, IsSeries ? fold : Parts.Length).Where(other => other != fold);

    /// <summary>Half of the groups, from the folds that follow. Halves cost less than four fifths, and differ more.</summary>
    private IEnumerable<Rows> SelectionParts(int fold)
    {
        Rows[] After(int turns) => Parts[(fold + turns) % Parts.Length];
        return IsSeries || Parts.Length < Count
            ? TrainingFor(fold).SelectMany(other => Parts[other])
            : [.. After(1), .. After(2), .. After(3).Where((_, index) => index % 2 == 0)];
    }

    /// <summary>
    /// Sends each copy of a group to a fold of its own choosing. Held out whole, a row that counts one outcome of a state would be
    /// predicted from the rows of its other outcomes alone.
    /// </summary>
    private static (Sample, List<(Rows Part, int Fold)>) DealCopies(Sample sample, List<(Rows Part, int Fold)> groups, RandomSource random)
    {
        var steps = new List<LoggedStep>();
        var dealt = new List<(Rows Part, int Fold)>();
        foreach (var (group, firstFold) in groups)
        {
            var copies = Math.Max(Math.Floor(sample.CopiesOf(group)), 1);
            var left = copies;
            for (var turn = 0; left > 0; turn++)
            {
                var draw = random.Fork(group.Start).Fork(turn).NextDouble().Value;
                var taken = copies == 1 || turn == Count - 1 ? left : BinomialQuantile(left, 1.0 / (Count - turn), draw);
                left -= taken;
                if (taken > 0)
                {
                    dealt.Add((new(steps.Count, steps.Count + group.Count), (firstFold + turn) % Count));
                    steps.AddRange(sample.StepsOf(group).Select(step => step with { Weight = (step.Weight ?? 1) * taken / copies }));
                }
            }
        }

        return (sample.With(steps), dealt);
    }

    private static double BinomialQuantile(double trials, double chance, double quantile)
    {
        if (trials > 200)
        {
            var deviation = Math.Sqrt(trials * chance * (1 - chance));
            return Math.Clamp(Math.Round(Normal.InvCDF(trials * chance, deviation, quantile)), 0, trials);
        }

        var successes = 0;
        var probability = Math.Pow(1 - chance, trials);
        for (var below = probability; below < quantile && successes < trials; below += probability)
        {
            probability *= (trials - successes) / (successes + 1) * chance / (1 - chance);
            successes++;
        }

        return successes;
    }
}
