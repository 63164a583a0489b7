namespace Ktd.Functional.Cli;

/// <summary>Figures 5 and 6 (§7.5), and the same task with a network.</summary>
internal static class PendulumStudies
{
    /// <summary>The paper's "1,500 steps" is a round figure, so a tenth less counts.</summary>
    private const double About1500 = 1_350;

    public static Findings Optimal(Trials trials)
    {
        int[] checkpoints = [10, 25, .. Checkpoints.Every(50, 1_000)];
        var runs = new PendulumRuns(checkpoints, trials.TestEpisodes(100));
        var scaled = runs.Random("KTD-Q", 0, UnscentedTransform.Default);
        var plain = runs.Random("KTD-Q, plain transform (κ = 0)", 5, UnscentedTransform.Plain(0));
        var qLearning = runs.QLearning();
        var curves = trials.Compare(100, checkpoints, scaled, plain, qLearning);
        var qLearningShare = Ratio(curves, qLearning, scaled, 1_000);
        return new(
            "figure-5-pendulum",
            new Chart(Episodes(1_000), PendulumRuns.Score with { Logarithmic = true, Min = 8, Max = 4_000 }, curves.Series(Statistic.Mean))
            {
                Title = "Figure 5. Inverted pendulum, from random episodes",
            },
            curves.Trials,
            $"{runs.Method} Q-learning has α₀ = 0.5 and n₀ = 200, and the same episodes. "
            + "The paper names no κ: KTD-Q uses the library's default transform, and the plain transform is drawn beside it. "
            + "Not in the paper: the physical constants, Euler steps of 0.1 s, and starts within ±0.1.",
            [
                Length("Random episodes last about 10 steps", 10, trials, PendulumRuns.RandomEpisodes),
                Steps(Claimant.Library, "KTD-Q reaches 1,200 steps in 50 episodes", curves, scaled, 50) with { AtLeast = 1_200 },
                Steps(Claimant.Paper, "KTD-Q reaches 1,500 steps in about 50 episodes", curves, scaled, 50) with { AtLeast = About1500 },
                Steps(Claimant.Paper, "KTD-Q ends optimal", curves, scaled, 1_000) with { AtLeast = 2_950 },
                Steps(Claimant.Paper, "KTD-Q ends optimal with the plain transform", curves, plain, 1_000) with { AtLeast = 2_950 },
                Steps(Claimant.Paper, "Q-learning stays at a few tens of steps", curves, qLearning, 1_000) with { AtMost = 100 },
                new(Claimant.Paper, "Q-learning stays far below", "its steps over KTD-Q's after 1,000 episodes", qLearningShare)
                {
                    AtMost = 0.25,
                },
            ]);
    }

    public static Findings Active(Trials trials)
    {
        int[] checkpoints = [2, 5, 10, .. Checkpoints.Every(25, 300)];
        var runs = new PendulumRuns(checkpoints, trials.TestEpisodes(100));
        var (recipe, active, random) = (runs.Recipe(), runs.Active(), runs.Random("KTD-Q, random", 0, UnscentedTransform.Default));
        var curves = trials.Compare(100, checkpoints, recipe, active, random, runs.QLearning());
        ChartSeries[] quoted =
        [
            new("Paper, active", [new(25, 1_500)], SeriesStyle.Dots) { Colour = active.Colour },
            new("Paper, random", [new(50, 1_500)], SeriesStyle.Dots) { Colour = random.Colour },
        ];

        Claim Ahead(int episodes) => new(
            Claimant.Paper, $"Active is ahead of random at {episodes}", $"lead in steps after {episodes} episodes",
            Statistic.Difference(curves.At(active, episodes), curves.At(random, episodes)))
        {
            AtLeast = 1,
        };

        return new(
            "figure-6-active",
            new Chart(Episodes(300), PendulumRuns.Score, [.. curves.Series(Statistic.Mean), .. quoted])
            {
                Title = "Figure 6. Inverted pendulum, random and active learning",
            },
            curves.Trials,
            $"{runs.Method} The dots are the two figures that the paper's text gives. The replay recipe is not the paper's: "
            + "it explores actively with P₀ = 10,000·I and sigma points 2.5 deviations out (β = 2), "
            + "and takes its policy from 20 passes over the episodes so far. It was tuned on seed 1000.",
            [
                Length("Active episodes last about 11 steps", 11, trials, PendulumRuns.ActiveEpisodes),
                Ahead(50),
                Ahead(100),
                new(Claimant.Paper, "Active almost doubles the early score", "its steps over random's, from 25 to 100 episodes",
                    Ratio(curves, active, random, 25, 50, 75, 100))
                {
                    AtLeast = 1.7,
                },
                Steps(Claimant.Paper, "Active reaches 1,500 steps in 25 episodes", curves, active, 25) with { AtLeast = About1500 },
                new(Claimant.Paper, "Both end alike", "active's steps over random's after 300 episodes", Ratio(curves, active, random, 300))
                {
                    AtLeast = 0.9, AtMost = 1.1,
                },
                Steps(Claimant.Library, "The recipe beats the paper's best in 10 episodes", curves, recipe, 10) with { AtLeast = 2_000 },
                Steps(Claimant.Library, "The recipe is near optimal in 25", curves, recipe, 25) with { AtLeast = 2_700 },
            ]);
    }

    public static Findings Perceptron(Trials trials)
    {
        int[] checkpoints = [10, 25, 50, 100, 200, 300, 500];
        var runs = new PendulumRuns(checkpoints, trials.TestEpisodes(5));
        var kernels = runs.Random("KTD-Q, the paper's features", 0, UnscentedTransform.Default);
        var curves = trials.Compare(100, checkpoints, runs.Perceptron(), kernels);
        const string Title = "Beyond the paper: a perceptron on the pendulum";
        return new(
            "perceptron",
            new Chart(Episodes(500), PendulumRuns.Score, curves.Series(Statistic.Mean)) { Title = Title },
            curves.Trials,
            $"{runs.Method} With the perceptron, a 2-8-1 network for each action, it has P₀ = 0.03·I and noise 0.001, tuned on seed 1000. "
            + "Both learn from random episodes.",
            []);
    }

    private static ChartAxis Episodes(int last) => new("Training episodes") { Min = 0, Max = last };

    private static Claim Steps(Claimant by, string statement, Curves curves, Contender of, int episodes) =>
        new(by, statement, FormattableString.Invariant($"steps after {episodes:N0} episodes"), curves.Mean(of, episodes));

    private static Statistic Ratio(Curves curves, Contender of, Contender to, params int[] checkpoints)
    {
        static double[] Add(double[] sum, double[] next) => [.. sum.Zip(next, (a, b) => a + b)];
        double[] Total(Contender contender) => checkpoints.Select(x => curves.At(contender, x)).Aggregate(Add);
        return Statistic.Ratio(Total(of), Total(to));
    }

    private static Claim Length(
        string statement, double about, Trials trials, Func<RandomSource, IEnumerable<Transition<double[], int>>> episodes)
    {
        var lengths = (trials with { Progress = _ => { } }).Run(100, trial => episodes(trial).EpisodeLengths().Take(100).Average());
        var mean = Statistic.Mean(lengths);
        return new(Claimant.Paper, statement, "mean length of the first 100", mean) { AtLeast = about - 1, AtMost = about + 1 };
    }
}
