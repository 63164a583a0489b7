namespace Ktd.Functional;

/// <summary>
/// The equations behind the intervals, summed while a learner reads logs that are longer than their sample. The sample then gives only
/// the residuals' scatter for each transition. Far into a log, one stretch stands for several, so the cost grows slower than the log.
/// </summary>
internal sealed class LongLogSums
{
    /// <summary>A stretch ends with the first episode that ends after this many transitions, or at four times as many.</summary>
    private const int StretchLength = 4096;

    private readonly Basis basis;
    private readonly FitPlan plan;
    private readonly double level;
    private readonly double inFull;
    private readonly Part?[] parts;

    private LongLogSums(Basis basis, FitPlan plan, double level, double inFull, int logs)
    {
        this.basis = basis;
        this.plan = plan;
        this.level = level;
        this.inFull = inFull / logs;
        parts = new Part?[logs];
    }

    public Basis Basis => basis;

    /// <summary>Whether every log has been read to its end.</summary>
    public bool IsComplete => Array.TrueForAll(parts, part => part is not null);

    /// <summary>How many transitions, each counted once, would tell as much as these sums.</summary>
    public double EffectiveSize => Math.Pow(parts.Sum(part => part!.Weight), 2) / parts.Sum(part => part!.SquaredWeight);

    /// <summary>Null where the intervals are not for the whole log, or are for a policy that is known only at its end.</summary>
    /// <param name="basis">The features behind the intervals.</param>
    /// <param name="plan">The learner.</param>
    /// <param name="level">About the mean return.</param>
    /// <param name="logs">The number of logs.</param>
    /// <param name="isOnlyPass">Whether the logs are read just once, so that these sums would be much of the cost.</param>
    public static LongLogSums? For(Basis basis, FitPlan plan, double level, int logs, bool isOnlyPass)
    {
        var inFull = Math.Min(isOnlyPass ? 400_000 : 2_000_000, basis.Affordable(1e11));
        var hasRoom = logs * basis.Size * basis.Size <= 2e7;
        return plan.Drifts || plan.Algorithm.Maximises || !hasRoom ? null : new(basis, plan, level, inFull, logs);
    }

    /// <summary>The log, which is summed the first time that it is read to its end.</summary>
    public IEnumerable<LoggedStep> Attach(IEnumerable<LoggedStep> log, int index) =>
        StepCursor.Sequence(() => parts[index] is null ? new SummingCursor(this, index, StepCursor.Over(log)) : log.GetEnumerator());

    /// <summary>The sample's sums, with these equations in place of its own and its scatter scaled to match.</summary>
    public SandwichSums Extend(SandwichSums sample)
    {
        var total = new Part(sample.Size);
        Array.ForEach(parts, part => total.Add(part!.Sums, part.Ends, 1));
        Elimination.AddMultiple(total.Ends, level - sample.Prior.Level, total.Sums[sample.Size]);
        var scatter = new SumMatrix(sample.Size, isSymmetric: true);
        scatter.Add(sample.Scatter, parts.Sum(part => part!.SquaredWeight) / sample.Weight);

        // The sample has no residuals of a feature that it never met, so that one stays as uncertain as a return.
        foreach (var j in Enumerable.Range(0, sample.Size).Where(sample.IsUntouched))
        {
            scatter[j][j] += sample.Prior.ReturnVariance * Math.Pow(total.Sums[j][j], 2);
        }

        // The scatter still rests on the sample's groups, so their effective number stays as it is.
        var weight = parts.Sum(part => part!.Weight);
        var groupSquares = weight * weight / sample.EffectiveGroups;
        return sample with { Sums = total.Sums, Ends = total.Ends, Scatter = scatter, Weight = weight, GroupSquares = groupSquares };
    }

    private void Add(Part part, List<LoggedStep> stretch, int stride)
    {
        stretch[^1] = TransitionLog.Closed(stretch[^1]);
        LoggedStep[] steps = plan.Algorithm.NeedsNextAction ? [.. TransitionLog.WithNextActions(stretch)] : [.. stretch];
        var sample = new Sample(steps, plan.Discount, plan.NoiseVariance);
        var problem = new LinearProblem(basis, sample, level);
        Rows[] whole = [new(0, steps.Length)];
        part.Add(problem.Sum(whole, plan.Lambda), problem.Ends(whole, plan.Lambda), stride);
        part.Weight += stride * sample.Size;
        part.SquaredWeight += (double)stride * stride * sample.Size;
    }

    /// <summary>The sums of one log.</summary>
    private sealed class Part(int size)
    {
        public SumMatrix Sums { get; } = new(size + 1, isSymmetric: false);

        public double[] Ends { get; } = new double[size];

        public double Weight { get; set; }

        public double SquaredWeight { get; set; }

        public void Add(SumMatrix sums, double[] ends, double weight)
        {
            Sums.Add(sums, weight);
            Elimination.AddMultiple(ends, weight, Ends);
        }
    }

    private sealed class SummingCursor(LongLogSums owner, int index, StepCursor steps) : StepCursor
    {
        private readonly Part part = new((int)owner.basis.Size);
        private readonly List<LoggedStep> stretch = [];
        private long seen;
        private int length;
        private int stride = 1;
        private int toSkip;

        public override ref readonly LoggedStep Step => ref steps.Step;

        public override bool MoveNext()
        {
            if (!steps.MoveNext())
            {
                EndStretch();
                owner.parts[index] = part;
                return false;
            }

            ref readonly var step = ref steps.Step;
            if (toSkip == 0)
            {
                stretch.Add(step);
            }

            if (++length >= StretchLength && (step.EndsEpisode || length == 4 * StretchLength))
            {
                EndStretch();
            }

            return true;
        }

        public override void Dispose() => steps.Dispose();

        /// <summary>A stretch that is summed stands for itself and for those that were skipped just before it.</summary>
        private void EndStretch()
        {
            if (stretch.Count > 0)
            {
                owner.Add(part, stretch, stride);
                stretch.Clear();
                stride = (int)Math.Ceiling(Math.Pow((seen + length) / owner.inFull, 0.75));
                toSkip = stride;
            }

            seen += length;
            length = 0;
            toSkip--;
        }
    }
}
