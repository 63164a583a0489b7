namespace Ktd.Functional.Tests.Fitting;

/// <summary>Takes small random logs and settings through everything that a model does.</summary>
public class OddLogTests
{
    [Fact]
    public void A_small_log_is_refused_exactly_when_it_has_a_fault_and_otherwise_gives_finite_answers()
    {
        var cases = Enumerable.Range(0, 200).Select(seed => new OddLog(seed)).ToList();
        Assert.InRange(cases.Count(odd => odd.Faults.Count == 0), 120, 180);
        Assert.All(cases, odd =>
        {
            if (odd.Faults.Count > 0)
            {
                var refusal = Assert.ThrowsAny<KtdException>(() => FittedModel.Fit(odd.Options, odd.Log));
                Assert.Contains(odd.Faults, fault => refusal.Message.Contains(fault, StringComparison.Ordinal));
                return;
            }

            try
            {
                AssertFinite(FittedModel.Fit(odd.Options, odd.Log), odd);
            }
            catch (KtdException failure) when (failure.Kind == ErrorKind.Diverged && odd.MayDiverge)
            {
                Assert.Contains("diverged", failure.Message, StringComparison.OrdinalIgnoreCase);
            }
        });
    }

    private static void AssertFinite(FittedModel model, OddLog odd)
    {
        Assert.Equal(model, Snapshot.Load<FittedModel>(Snapshot.Save(model)));
        var evaluation = model.Evaluate(odd.Log);
        Prediction[] predictions = [model.Predict(odd.First), model.Predict(odd.Draw()), model.Resume(odd.Log).Predict(odd.Draw())];
        Assert.All(predictions, prediction =>
        {
            Assert.True(double.IsFinite(prediction.Lower + prediction.Upper + prediction.Std));
            Assert.InRange(prediction.Value, prediction.Lower, prediction.Upper);
        });
        double[] figures =
        [
            evaluation.Skill,
            .. evaluation.Bins.Select(bin => bin.StandardError),
            .. model.LearningCurve(odd.Log).Select(point => point.Error),
        ];
        Assert.All(figures, figure => Assert.True(double.IsFinite(figure)));
    }

    private sealed class OddLog
    {
        private static readonly string[] Specs =
            "auto auto auto raw constant linear tabular poly:2 spline:4 rbf:2 fourier:1 tiles:2x2 mlp:2".Split(' ');

        private readonly int seed;
        private readonly Random random;
        private readonly (int Numbers, int Texts) width;
        private readonly int levels;
        private readonly double scale;
        private readonly double shift;
        private readonly double missingShare;
        private readonly bool isTable;
        private readonly List<Transition<Observation, string>> steps;

        public OddLog(int seed)
        {
            this.seed = seed;
            random = new(seed * 7919);
            width = Any((1, 0), (3, 0), (0, 1), (0, 2), (2, 1));
            levels = Any(1, 2, 5, 1000);
            scale = Any(1, 1, 1e-9, 1e9);
            shift = Any(0, 0, 1e6);
            missingShare = Any(0, 0, 0, 0, 0.2, 1);
            isTable = Any(false, false, true);
            steps = [.. Steps(count: Any(1, 2, 7, 31, 60, 200))];
            var columns = Enumerable.Range(0, width.Numbers + width.Texts)
                .Select(i => new Column($"c{i}", i < width.Numbers ? ColumnKind.Number : ColumnKind.Text));
            var rows = steps.Select(step => new TimeStep<Observation, string>(step.State, step.Action, step.Reward, step.Ending));
            Log = isTable ? TransitionLog.OfSteps(columns, rows) : TransitionLog.Of(columns, steps);
            Options = new()
            {
                Discount = Any(0, 0.9, 0.9, 0.999, 1),
                Algorithm = Any(Algorithm.Auto, Any(Enum.GetValues<Algorithm>())),
                Features = FeatureSpec.Parse(levels > 5 && width.Texts > 0 ? Any("auto", "linear") : Any(Specs)),
                Eta = Any<double?>(null, null, null, null, null, 0.1),
                ProcessNoise = Any<double?>(null, null, null, null, null, null, null, 0.01),
            };
            Faults = [.. FindFaults()];
        }

        public TransitionLog Log { get; }

        public FitOptions Options { get; }

        public Observation First => steps[0].State;

        /// <summary>Words of the refusal for each reason that this fit cannot be made.</summary>
        public List<string> Faults { get; }

        /// <summary>Only a learner that chases its own estimates can.</summary>
        public bool MayDiverge => Is("td", "sarsa", "q-learning", "residual-gradient", "fixed-point-v", "fixed-point-q");

        public Observation Draw()
        {
            double Number() => random.NextDouble() < missingShare ? double.NaN : shift + (scale * random.Next(levels));
            string Text() => random.NextDouble() < missingShare ? null! : $"t{random.Next(levels)}";
            return Observation.Of([.. Repeat(width.Numbers, Number)], [.. Repeat(width.Texts, Text)]);
        }

        public override string ToString() => $"Seed {seed}: {Options.Algorithm.Name()}, {Options.Features}, {steps.Count} steps";

        private static IEnumerable<TItem> Repeat<TItem>(int count, Func<TItem> draw) => Enumerable.Range(0, count).Select(_ => draw());

        private TItem Any<TItem>(params TItem[] items) => items[random.Next(items.Length)];

        private bool Is(params string[] algorithms) => algorithms.Contains(Options.Algorithm.Name());

        private IEnumerable<Transition<Observation, string>> Steps(int count)
        {
            var unit = Any(0, 1, 1, 1e-12, 1e12);
            var termination = Any(0, 0.1, 0.5, 1);
            var truncation = Any(0, 0.1, 1);
            double?[] weights = Any<double?[]>([null], [null], [null], [3], [1e-3], [0.5, 1, 1e6]);
            var state = Draw();
            for (var t = 0; t < count; t++)
            {
                var next = Draw();
                var isCut = random.NextDouble() < truncation || (isTable && t == count - 1);
                var unlessTerminated = isCut ? Ending.Truncated : Ending.Continuing;
                var ending = random.NextDouble() < termination ? Ending.Terminated : unlessTerminated;
                yield return new(state, Any("a", "b"), unit * random.Next(3), next, ending) { Weight = isTable ? null : Any(weights) };
                state = next;
            }
        }

        private IEnumerable<string> FindFaults()
        {
            var family = Options.Features.ToString().Split(':')[0];
            var terminates = steps.Exists(step => step.Ending == Ending.Terminated);
            var goesOn = steps.Skip(1).Where((step, before) => !steps[before].EndsEpisode && steps[before].Weight == step.Weight).Any();
            var isFilter = Is("auto", "ktd-v", "xktd-v", "ktd-sarsa", "xktd-sarsa", "ktd-q");
            var isSarsa = Is("ktd-sarsa", "xktd-sarsa", "sarsa", "lstd-sarsa");
            (bool Holds, string Words)[] faults =
            [
                ((Options.Eta ?? Options.ProcessNoise) > 0 && !isFilter && !Is("fixed-point-v", "fixed-point-q"), "has no process noise"),
                (family == "mlp" && !isFilter && !Is("td", "sarsa", "q-learning", "residual-gradient"), "needs linear features"),
                (Options.Discount == 1 && !terminates, "nothing in the log terminates"),
                (family == "raw" && width.Texts > 0, "raw need numbers"),
                (family is "spline" or "rbf" or "fourier" or "tiles" && width.Numbers == 0, "need a number column"),
                (isSarsa && !isTable && !terminates && !goesOn, "needs the next action"),
            ];
            return faults.Where(fault => fault.Holds).Select(fault => fault.Words);
        }
    }
}
