namespace Ktd.Functional;

/// <summary>Makes an <see cref="Evaluation"/> in one pass and bounded memory: totals over every transition, and charts from a sample.</summary>
internal sealed class Evaluator(Valuer valuer, double constant)
{
    private const int BinCount = 10;
    private const int StretchCount = 40;
    private const int StateCount = 50;

    private readonly double discount = valuer.Options.Discount;
    private readonly int capacity = Sampler.CapacityFor(valuer.Trainer.Blueprint.Basis.Schema) / 2;
    private readonly List<Point> waiting = [];
    private readonly List<Point> kept = [];
    private long steps;
    private long complete;
    private long stride = 1;
    private double squares;
    private double constantSquares;
    private double bias;
    private double tails;

    /// <summary>Ten horizons, past which two returns of a series hardly overlap.</summary>
    private long BlockLength => (long)Math.Min(10 / (1 - discount), 100_000);

    public Evaluation Run(IEnumerable<LoggedStep>[] logs, Func<Observation, Prediction> predict)
    {
        foreach (var log in logs)
        {
            Read(log);
        }

        if (steps == 0)
        {
            throw Fail.Input($"The log has no transitions to evaluate.");
        }

        var (error, constantError) = (Math.Sqrt(squares / steps), Math.Sqrt(constantSquares / steps));
        Point[] byStep = [.. kept.OrderBy(point => point.Step)], byValue = [.. byStep.OrderBy(point => point.Predicted)];
        return new()
        {
            Transitions = steps,
            Complete = complete,
            Error = error,
            ConstantError = constantError,
            Bias = bias / steps,
            BootstrappedShare = tails / steps,
            Bins = [.. Bins(byValue)],
            Drift = [.. byStep.Chunk(Math.Max(1 + ((byStep.Length - 1) / StretchCount), 10)).Select(stretch => new DriftPoint(
                stretch[stretch.Length / 2].Step, stretch.Average(point => point.Innovation), StandardError(stretch, point => point.Innovation)))],
            States = [.. States(byValue).Select(visits => new StateValue(visits.Key, visits.Count() * stride, predict(visits.Key)))
                .OrderBy(state => state.Prediction.Value)],
            Warnings = [.. Warnings(error, constantError)],
        };
    }

    /// <summary>
    /// That of a mean: the larger of the one clustered by group and the one for independent points, which is all that a single group
    /// gives.
    /// </summary>
    private static double StandardError(Point[] points, Func<Point, double> measure)
    {
        var mean = points.Average(measure);
        double Variance(double[] totals) => totals.Sum(total => total * total) * totals.Length / Math.Max(totals.Length - 1, 1);
        var clustered = Variance([.. points.GroupBy(point => point.Group).Select(group => group.Sum(point => measure(point) - mean))]);
        return Math.Sqrt(Math.Max(clustered, Variance([.. points.Select(point => measure(point) - mean)]))) / points.Length;
    }

    private static IEnumerable<IGrouping<Observation, Point>> States(Point[] byValue)
    {
        var states = byValue.GroupBy(point => point.State).ToList();
        return states.Count <= Math.Max(byValue.Length / 2, StateCount)
            ? states.OrderByDescending(visits => visits.Count()).Take(StateCount)
            : Enumerable.Range(0, StateCount).Select(i => states[(int)((i + 0.5) * states.Count / StateCount)]);
    }

    private void Read(IEnumerable<LoggedStep> log)
    {
        var (last, group, length) = (default(LoggedStep), 0L, 0L);
        foreach (var step in log)
        {
            var (value, next) = (valuer.Value(step.State, step.Action), valuer.NextValue(step));
            group = length++ % BlockLength == 0 ? steps + waiting.Count : group;
            waiting.Add(new(steps + waiting.Count, group, step.State, value, step.Reward, step.Reward + (discount * next) - value));
            last = step;
            if (step.EndsEpisode)
            {
                Settle(step, waiting.Count);
                length = 0;
            }
            else if (waiting.Count == 4 * BlockLength)
            {
                // The older half has been followed for twenty horizons.
                Settle(step, waiting.Count / 2);
            }
        }

        if (waiting.Count > 0)
        {
            Settle(last, waiting.Count);
        }
    }

    /// <summary>Works the returns back from the latest transition, and scores the oldest <paramref name="count"/>.</summary>
    private void Settle(in LoggedStep latest, int count)
    {
        var (realised, tail) = (valuer.NextValue(latest), latest.Ending.Discount(1));
        for (var t = waiting.Count - 1; t >= 0; t--)
        {
            (realised, tail) = (waiting[t].Realised + (discount * realised), discount * tail);
            if (t < count)
            {
                Score(waiting[t] with { Realised = realised }, tail);
            }
        }

        waiting.RemoveRange(0, count);
    }

    private void Score(Point point, double tail)
    {
        var error = point.Predicted - point.Realised;
        (squares, constantSquares, bias) = (squares + (error * error), constantSquares + Math.Pow(constant - point.Realised, 2), bias + error);
        (steps, complete, tails) = (steps + 1, complete + (tail <= 0.05 ? 1 : 0), tails + tail);
        if (IsKept(point))
        {
            kept.Add(point);
        }

        if (kept.Count > capacity)
        {
            stride *= 2;
            kept.RemoveAll(other => !IsKept(other));
        }
    }

    // A hash, since every n-th transition could fall in step with a cycle in the log.
    private bool IsKept(Point point) => stride == 1 || RandomSource.FromSeed(point.Step).NextDouble().Value * stride < 1;

    /// <summary>Equal predictions share a bin, or their order in the log would split them.</summary>
    private IEnumerable<ReturnBin> Bins(Point[] byValue)
    {
        for (int start = 0, end; start < byValue.Length; start = end)
        {
            end = Math.Min(start + 1 + ((byValue.Length - 1) / BinCount), byValue.Length);
            while (end < byValue.Length && byValue[end].Predicted == byValue[end - 1].Predicted)
            {
                end++;
            }

            var bin = byValue[start..end];
            yield return new(
                bin.Average(point => point.Predicted), bin.Average(point => point.Realised),
                StandardError(bin, point => point.Realised - point.Predicted), bin.Length * stride);
        }
    }

    private IEnumerable<FitWarning> Warnings(double error, double constantError)
    {
        if (valuer.Options.Algorithm.Maximises())
        {
            yield return FitWarning.Of(
                WarningKind.OffPolicy, $"The model values the best policy, but the returns come from the logged one, so the two need not agree.");
        }
        else if (error >= (1 - 1e-4) * constantError)
        {
            yield return Checks.NoBetterThanConstant(error, constantError, "on this log");
        }

        if (tails > 0.2 * steps)
        {
            yield return FitWarning.Of(
                WarningKind.HeavyTruncation,
                $"On average {100 * tails / steps:F0}% of a return lies beyond the end of its record. The model's own value stands in for that part, which flatters it.");
        }
    }

    /// <summary>One transition. Until it is scored, its realised return is only its reward.</summary>
    private readonly record struct Point(long Step, long Group, Observation State, double Predicted, double Realised, double Innovation);
}
