namespace Ktd.Functional;

/// <summary>Asks whether forgetting the past predicts the future better. Each block of the log is predicted from those before it.</summary>
internal static class DriftSearch
{
    /// <summary>Forgetting throws data away, so it has to win by this many standard errors.</summary>
    private const double Evidence = 3;

    /// <summary>Past this many parameters each solve is slow, and fewer blocks and memories are tried.</summary>
    private const int SmallBasis = 300;

    /// <summary>
    /// What to use if the values drift, with its memory in transitions of the sample and the share of the squared error that it
    /// saves.
    /// </summary>
    /// <param name="heldOut">The sample and its returns.</param>
    /// <param name="chosen">The best settings without forgetting.</param>
    /// <param name="others">Other features to try, since a short memory supports fewer parameters, and a drift can hide what features are worth.</param>
    public static (Trial Trial, double Memory, double Saving)? Run(HeldOutReturns heldOut, Trial chosen, IEnumerable<Trial> others)
    {
        var (sample, isSmall) = (heldOut.Sample, chosen.Basis.Size <= SmallBasis);
        var blocks = Blocks(heldOut, isSmall ? 40 : 10);

        // A memory of less than several episodes would follow the course of an episode, not a drift.
        var shortest = Math.Max(30, heldOut.IsSeries ? 5 / (1 - Math.Min(sample.Discount, 0.999)) : 5.0 * sample.Steps.Length / sample.Episodes.Length);
        double[] parts = isSmall ? [4, 10, 25, 60] : [8];
        double[] memories = [.. parts.Select(part => sample.Steps.Length / part).Where(memory => memory >= shortest)];
        if (memories.Length == 0 || blocks.Length < 5)
        {
            return null;
        }

        Func<double, double, (Trial Trial, double Memory)> Prepare(Trial settings)
        {
            var problem = new LinearProblem(settings.Basis, sample, heldOut.Level);
            SumMatrix[] sums = [.. InParallel.Map(blocks[..^1], block => problem.Sum([block], settings.Lambda))];
            return (memory, ridge) =>
            {
                var errors = heldOut.Errors(problem, Rounds(blocks, sums, heldOut.Level, memory).Skip(blocks.Length / 5), ridge);
                return (new(settings.Basis, settings.MinCount, settings.Lambda, ridge, errors), memory);
            };
        }

        // A filter that forgets the data forgets its prior too, so it is tried with little shrinkage.
        var (attempt, light) = (Prepare(chosen), Math.Min(chosen.Ridge, 1));
        var steady = new[] { light, chosen.Ridge }.Distinct()
            .Select(ridge => attempt(double.PositiveInfinity, ridge).Trial).MinBy(trial => trial.Loss)!;
        var tried = memories.Select(memory => attempt(memory, light)).ToList();
        var (gain, error) = tried.MinBy(entry => entry.Trial.Loss).Trial.Over(steady);
        if (!(gain > Evidence * error && gain > 0.01 * steady.Loss && gain > 1e-6 * sample.Steps.Length * sample.Spread))
        {
            return null;
        }

        // The model is for what comes next. Judged on the whole log, one old jump would call for the shortest memory.
        var lately = Array.FindLastIndex(sample.Groups, group => group.Start <= 0.7 * sample.Steps.Length);
        var best = others.Where(other => other.Basis.Size <= SmallBasis && other.Basis != chosen.Basis).Select(Prepare)
            .SelectMany(other => memories.Select(memory => other(memory, light)))
            .Concat(tried).Where(entry => double.IsFinite(entry.Trial.Loss)).MinBy(entry => entry.Trial.Errors[lately..].Sum());
        return (best.Trial, best.Memory, gain / steady.Loss);
    }

    /// <summary>Where there are episodes, none is split between a fit and its test.</summary>
    private static Rows[] Blocks(HeldOutReturns heldOut, int count) =>
        heldOut.IsSeries
            ? heldOut.Sample.Blocks(count)
            : [.. heldOut.Sample.Episodes.GroupBy(episode => (long)episode.Start * count / heldOut.Sample.Steps.Length)
                .Select(run => new Rows(run.First().Start, run.Last().End))];

    private static IEnumerable<Round> Rounds(Rows[] blocks, SumMatrix[] sums, double level, double memory)
    {
        var past = new SumMatrix(sums[0].Size, isSymmetric: false);
        for (var i = 0; i < sums.Length; i++)
        {
            var next = sums[i].Copy();
            next.Add(past, Math.Exp(-blocks[i].Count / memory));
            yield return new(past = next, level, [blocks[i + 1]]);
        }
    }
}
