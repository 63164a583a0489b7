namespace Ktd.Functional;

/// <summary>Settings that forget.</summary>
/// <param name="Trial">The features and the ridge.</param>
/// <param name="Memory">About how many transitions are remembered.</param>
/// <param name="Saving">The share of the squared error that forgetting saves.</param>
internal sealed record Tracking(Trial Trial, double Memory, double Saving);

/// <summary>Asks whether forgetting the past predicts the future better. Each block of the log is predicted from those before it.</summary>
internal sealed class DriftSearch(CrossValidation validation, SparseValidation sparse)
{
    /// <summary>Forgetting throws data away, so it has to win by this many standard errors.</summary>
    private const double Evidence = 3;

    /// <summary>Past this many parameters each solve is slow, and fewer blocks and memories are tried.</summary>
    private const int SmallBasis = 300;

    private readonly Sample sample = validation.Sample;

    /// <summary>What to use if the values drift, with its memory in transitions of the sample.</summary>
    /// <param name="chosen">The best settings without forgetting.</param>
    /// <param name="others">Other features: a short memory supports fewer parameters, and a drift can hide what features are worth.</param>
    public Tracking? Run(Trial chosen, IEnumerable<Trial> others)
    {
        var isSmall = chosen.Basis.Size <= SmallBasis;
        var blocks = Blocks(isSmall ? 40 : 10);
        var memories = Memories(isSmall ? [4, 10, 25, 60] : [8]);
        if (memories.Length == 0 || blocks.Length < 5)
        {
            return null;
        }

        // A filter that forgets the data forgets its prior too, so it is tried with little shrinkage.
        var light = Math.Min(chosen.Ridge, 1);
        IEnumerable<(Trial Trial, double Memory)> EachMemory(Func<double, double, Trial> attempt) =>
            memories.Select(memory => (attempt(memory, light), memory));

        var attemptChosen = Prepare(chosen, blocks);
        var withoutForgetting = new[] { light, chosen.Ridge }.Distinct().Select(ridge => attemptChosen(double.PositiveInfinity, ridge));
        var steady = withoutForgetting.MinBy(trial => trial.Loss)!;
        var tried = EachMemory(attemptChosen).ToList();
        var (gain, error) = tried.MinBy(entry => entry.Trial.Loss).Trial.Errors.GainOver(steady.Errors);
        if (!(gain > Evidence * error && gain > 0.01 * steady.Loss && gain > 1e-6 * sample.Size * sample.ReturnVariance))
        {
            return null;
        }

        // The model is for what comes next. Judged on the whole log, one old jump would call for the shortest memory.
        var lately = Array.FindLastIndex(sample.Groups, group => group.Start <= 0.7 * sample.Steps.Length);
        var rivals = others.Where(other => other.Basis.Size <= SmallBasis && other.Basis != chosen.Basis);
        var best = rivals.SelectMany(other => EachMemory(Prepare(other, blocks))).Concat(tried)
            .Where(entry => double.IsFinite(entry.Trial.Loss))
            .MinBy(entry => entry.Trial.Errors.LossFrom(lately));
        return new(best.Trial, best.Memory, gain / steady.Loss);
    }

    /// <summary>A memory of less than several episodes would follow the course of an episode, not a drift.</summary>
    private double[] Memories(double[] partsOfLog)
    {
        double length = sample.Steps.Length;
        var episode = validation.IsSeries ? 1 / (1 - Math.Min(sample.TypicalDiscount(), 0.999)) : length / sample.Episodes.Length;
        return [.. partsOfLog.Select(part => length / part).Where(memory => memory >= Math.Max(30, 5 * episode))];
    }

    /// <summary>Where there are episodes, none is split between a fit and its test.</summary>
    private Rows[] Blocks(int count)
    {
        var runs = sample.Episodes.GroupBy(episode => (long)episode.Start * count / sample.Steps.Length);
        return validation.IsSeries ? sample.Blocks(count) : [.. runs.Select(run => new Rows(run.First().Start, run.Last().End))];
    }

    /// <summary>Sums each block once, and gives the function that tries a memory and a ridge on those sums.</summary>
    private Func<double, double, Trial> Prepare(Trial settings, Rows[] blocks)
    {
        var (basis, lambda, skipped) = (settings.Basis, settings.Lambda, blocks.Length / 5);
        var score = SparseProblem.Suits(basis, sample, lambda) ? sparse.PrepareForward(basis, lambda, blocks, skipped) : PrepareDense();
        return (memory, ridge) => new(basis, settings.MinCount, lambda, ridge, score(memory, ridge));

        Func<double, double, SquaredErrors> PrepareDense()
        {
            var problem = new LinearProblem(basis, sample, validation.Level);
            SumMatrix[] sums = [.. InParallel.Map(blocks[..^1], block => problem.Sum([block], lambda))];
            return (memory, ridge) => validation.Errors(problem, Rounds(blocks, sums, memory).Skip(skipped), ridge);
        }
    }

    private IEnumerable<Round> Rounds(Rows[] blocks, SumMatrix[] sums, double memory)
    {
        var past = new SumMatrix(sums[0].Size, isSymmetric: false);
        for (var i = 0; i < sums.Length; i++)
        {
            var upToHere = sums[i].Copy();
            upToHere.Add(past, Math.Exp(-blocks[i].Count / memory));
            past = upToHere;
            yield return new(past, validation.Level, [blocks[i + 1]]);
        }
    }
}
