namespace Ktd.Functional;

/// <summary>One point of a learning curve.</summary>
/// <param name="Steps">How many transitions had been learned from.</param>
/// <param name="Error">The root mean square of the held-out returns less their predictions.</param>
/// <param name="ConstantError">The same for the best constant of those transitions.</param>
public readonly record struct CurvePoint(long Steps, double Error, double ConstantError);

/// <summary>Learns from the start of a sample, and scores on its last fifth.</summary>
internal static class Holdout
{
    /// <summary>The most transitions that a learner can take in about a second.</summary>
    public static double Affordable(Trainer trainer) =>
        Math.Max(200, trainer.Course.HasSummaries && trainer.ParameterCount <= Reference.MaxParameters
            ? trainer.Blueprint.Basis.Affordable(1e10)
            : 1e9 / Math.Pow(trainer.ParameterCount + 30, 2));

    /// <summary>Each point has twice the transitions of the one before. One where the learner fails is left out.</summary>
    public static CurvePoint[] Curve(Trainer trainer, Sample sample, int points)
    {
        sample = sample.Thinned(Affordable(trainer));
        var split = sample.Groups.Select(group => group.Start).LastOrDefault(start => start <= 0.8 * sample.Steps.Length);
        var test = sample.Of([new(split, sample.Steps.Length)]);
        var lengths = Enumerable.Range(0, points).Select(halvings => split >> halvings).Where(length => length >= (points > 1 ? 8 : 1)).Reverse();
        return [.. InParallel.Map(lengths, length => Fail.Catch(() =>
        {
            var training = sample.Of([new(0, length)]);
            return Score(new(trainer, trainer.Course.Learn(null, [training.Steps], false, length)), training.Level, test) with { Steps = length };
        })).Succs()];
    }

    /// <summary>The model's own value stands in for the cut-off part of each return.</summary>
    public static CurvePoint Score(Valuer valuer, double constant, Sample test)
    {
        var (squares, constantSquares) = (0.0, 0.0);
        foreach (var episode in test.Episodes)
        {
            var beyond = valuer.NextValue(test.Steps[episode.End - 1]);
            for (var t = episode.Start; t < episode.End; t++)
            {
                var realised = test.Returns[t] + (test.Tails[t] * beyond);
                squares += Math.Pow(realised - valuer.Value(test.Steps[t].State, test.Steps[t].Action), 2);
                constantSquares += Math.Pow(realised - constant, 2);
            }
        }

        return new(0, Math.Sqrt(squares / test.Steps.Length), Math.Sqrt(constantSquares / test.Steps.Length));
    }
}
