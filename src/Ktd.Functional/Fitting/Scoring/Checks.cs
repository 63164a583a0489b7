using System.Numerics.Tensors;

namespace Ktd.Functional;

/// <summary>The warnings of a fit.</summary>
internal static class Checks
{
    public static FitWarning NoBetterThanConstant(double error, double constantError, string where) =>
        FitWarning.Of(
            WarningKind.NoBetterThanConstant,
            $"The model does no better than a constant {where} (error {Resolved.Round(error, 4)}, against {Resolved.Round(constantError, 4)}), so do not rank states by it.");

    /// <summary>Refits on part of the sample where the model could have overfitted and that is cheap, and otherwise scores the model itself.</summary>
    public static IEnumerable<FitWarning> Skill(Valuer valuer, Sample sample)
    {
        var (trainer, steps) = (valuer.Trainer, sample.Steps.Length);
        if (trainer.Options.Algorithm.Maximises() || trainer.Options.Drifts || sample.Groups.Length < 10)
        {
            yield break;
        }

        var refits = steps < 1000.0 * trainer.ParameterCount && steps <= Holdout.Affordable(trainer);
        var (score, where) = refits && Holdout.Curve(trainer, sample, points: 1) is [var heldOut]
            ? (heldOut, "on the last fifth of the log, when fitted to the rest")
            : (Holdout.Score(valuer, sample.Level, sample), "on the log that it was fitted to");
        if (score.Error >= score.ConstantError)
        {
            yield return NoBetterThanConstant(score.Error, score.ConstantError, where);
        }
    }

    /// <summary>What in the logs the model had no place for.</summary>
    public static IEnumerable<FitWarning> Coverage(Blueprint blueprint, Census census, long skipped)
    {
        var (basis, often) = (blueprint.Basis, blueprint.Options.MinCount!.Value);
        var unknown = basis.Spec.Family switch
        {
            FeatureFamily.Tabular => census.States!.AtLeast(often).Except(basis.Table.All).Count(),
            FeatureFamily.Constant => 0,
            _ => basis.Levels.All.Zip(census.Levels, (known, seen) => seen.AtLeast(often).Except(known.All).Count()).Sum(),
        };
        if (unknown > 0)
        {
            yield return FitWarning.Of(
                WarningKind.Unseen,
                $"The model's features lack {unknown:N0} of the log's states or text values, so it learned nothing of them. Fit all the logs together.");
        }

        if (basis.IsCutShort(census))
        {
            yield return FitWarning.Of(
                WarningKind.Unseen,
                $"Only the first {Counts<string>.Limit:N0} different states or values of a text column were counted, so later ones have no parameter.");
        }

        if (skipped > 0)
        {
            yield return FitWarning.Of(
                WarningKind.Ignored, $"{skipped:N0} transitions at the ends of records have no next action, so SARSA could not use them.");
        }
    }

    /// <summary>
    /// Under deterministic dynamics, the nearest pairs of states with the same action have near next states too. Repeats of
    /// a discrete state are the limit of that, at distance zero.
    /// </summary>
    public static IEnumerable<FitWarning> Determinism(Sample sample, Census census)
    {
        var stride = 1 + (sample.Steps.Length / 2000);
        double[] scales = [.. census.Numbers.Select(column => column.Squares > 0 ? Math.Sqrt(census.Steps / column.Squares) : 1)];
        var steps = sample.Steps.Where((_, t) => t % stride == 0).ToArray();
        var scratch = new double[scales.Length];
        double Distance(Observation a, Observation b)
        {
            TensorPrimitives.Subtract(a.NumberCells, b.NumberCells, scratch);
            TensorPrimitives.Multiply(scratch, scales, scratch);
            return a.TextCells.AsSpan().SequenceEqual(b.TextCells)
                ? Math.Sqrt(TensorPrimitives.SumOfSquares<double>(scratch))
                : double.PositiveInfinity;
        }

        var pairs = Enumerable.Range(1, steps.Length - 1)
            .Select(i => Enumerable.Range(0, i)
                .Select(j => (Gap: steps[i].Action == steps[j].Action ? Distance(steps[i].State, steps[j].State) : double.PositiveInfinity, First: j, Second: i))
                .MinBy(pair => pair.Gap))
            .Where(pair => double.IsFinite(pair.Gap)).OrderBy(pair => pair.Gap).ToList();
        var nearest = pairs.TakeWhile((pair, i) => pair.Gap == 0 || i < pairs.Count / 20).ToList();
        var apart = nearest.Count(pair => (steps[pair.First].Ending == Ending.Terminated, steps[pair.Second].Ending == Ending.Terminated) switch
        {
            (false, false) => Distance(steps[pair.First].NextState, steps[pair.Second].NextState) > 5 * pair.Gap,
            var (first, second) => first != second && pair.Gap == 0,
        });
        if (apart > (nearest.TrueForAll(pair => pair.Gap == 0) ? 0.01 : 0.2) * nearest.Count)
        {
            yield return FitWarning.Of(
                WarningKind.StochasticTransitions,
                $"The transitions are stochastic: of {nearest.Count} pairs with about the same state and action, {apart} led to different places. That biases KTD-Q; use lspi.");
        }
    }
}
