namespace Ktd.Functional;

/// <summary>Asks whether forgetting the past predicts the future better. Each block of the log is predicted from those before it.</summary>
internal static class DriftSearch
{
    /// <summary>Forgetting throws data away, so it has to win by this many standard errors.</summary>
    private const double Evidence = 3;

    /// <summary>The best memory in transitions of the sample and the share of the squared error that it saves, or null if there is no drift.</summary>
    public static (double Memory, double Saving)? Run(HeldOutReturns heldOut, Trial chosen)
    {
        var (sample, isSmall) = (heldOut.Sample, chosen.Basis.Size <= 300);
        var blocks = Blocks(heldOut, isSmall ? 40 : 10);

        // A memory of less than several episodes would follow the course of an episode, not a drift.
        var shortest = heldOut.IsSeries ? 30 : 5.0 * sample.Steps.Length / sample.Episodes.Length;
        double[] parts = isSmall ? [4, 10, 25, 60] : [8];
        double[] memories = [.. parts.Select(part => sample.Steps.Length / part).Where(memory => memory >= shortest)];
        if (memories.Length == 0 || blocks.Length < 5)
        {
            return null;
        }

        var problem = new LinearProblem(chosen.Basis, sample, heldOut.Level);
        SumMatrix[] sums = [.. InParallel.Map(blocks[..^1], block => problem.Sum([block], chosen.Lambda))];
        Trial Try(double memory) =>
            new(chosen.Basis, chosen.MinCount, chosen.Lambda, chosen.Ridge, heldOut.Errors(problem, Rounds(blocks, sums, memory).Skip(blocks.Length / 5), chosen.Ridge));

        var steady = Try(double.PositiveInfinity);
        var (best, trial) = memories.Select(memory => (Memory: memory, Trial: Try(memory))).MinBy(entry => entry.Trial.Loss);
        var (gain, error) = trial.Over(steady);
        return gain > Evidence * error && gain > 0.01 * steady.Loss && gain > 1e-6 * sample.Steps.Length * sample.Spread ? (best, gain / steady.Loss) : null;
    }

    /// <summary>Where there are episodes, none is split between a fit and its test.</summary>
    private static Rows[] Blocks(HeldOutReturns heldOut, int count) =>
        heldOut.IsSeries
            ? heldOut.Sample.Blocks(count)
            : [.. heldOut.Sample.Episodes.GroupBy(episode => (long)episode.Start * count / heldOut.Sample.Steps.Length).Select(run => new Rows(run.First().Start, run.Last().End))];

    private static IEnumerable<(SumMatrix, Rows[])> Rounds(Rows[] blocks, SumMatrix[] sums, double memory)
    {
        var past = new SumMatrix(sums[0].Size, isSymmetric: false);
        for (var i = 0; i < sums.Length; i++)
        {
            var next = sums[i].Copy();
            next.Add(past, Math.Exp(-blocks[i].Count / memory));
            yield return (past = next, [blocks[i + 1]]);
        }
    }
}
