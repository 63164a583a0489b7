using Ktd.Functional.Environments;

namespace Ktd.Functional.Cli;

/// <summary>Figure 4 (§7.4): where in the maze KTD-V is unsure.</summary>
internal static class MazeStudy
{
    private const int Side = 41;

    private static readonly double[] Ticks = [.. Enumerable.Range(0, Side).Select(k => k / (Side - 1.0))];
    private static readonly double[][] Grid = [.. from x in Ticks from y in Ticks select new[] { x, y }];

    public static Findings Run(Trials trials)
    {
        var maze = new Maze();
        var learner = Learner.KtdV(maze.Features, new() { Discount = 0.9, PriorVariance = 10, NoiseVariance = 1 });
        var maps = trials.Run(100, random =>
        {
            var log = maze.Transitions(Maze.Behaviour, random, episodes: 30);
            var state = learner.Fold(log.Select(transition => transition.WithoutActions()));
            return Array.ConvertAll(Grid, point => learner.Estimate(state, point).Std);
        });
        var mean = new double[Side, Side];
        for (var k = 0; k < Grid.Length; k++)
        {
            mean[k / Side, k % Side] = maps.Average(map => map[k]);
        }

        double[] Over(Func<double, double, bool> region) =>
            Array.ConvertAll(maps, map => map.Where((_, k) => region(Grid[k][0], Grid[k][1])).Average());
        static bool Middle(double x) => x is >= 3.0 / 8 and <= 5.0 / 8;
        var across = Statistic.Ratio(Over((x, _) => Middle(x)), Over((x, _) => x is <= 1.0 / 8 or >= 7.0 / 8));
        var along = Statistic.Ratio(Over((x, y) => Middle(x) && y >= 0.9), Over((x, y) => Middle(x) && y <= 0.1));
        const string MiddleOverSides = "deviation in the middle quarter over that in the outer eighths";
        const string TopOverBottom = "deviation in the middle's top tenth over that in its bottom tenth";
        var height = new ChartAxis("y (the exit is at the top)") { Min = 0, Max = 1 };
        return new(
            "figure-4-maze",
            new HeatMap(new("x") { Min = 0, Max = 1 }, height, "Standard deviation of the value", mean)
            {
                Title = "Figure 4. Maze, after 30 episodes",
            },
            maps.Length,
            "The deviation of KTD-V's value, with γ = 0.9, P₀ = 10·I and noise 1. The paper draws one run; this is the mean of all trials. "
            + "Not in the paper: the start's 1/8 is a standard deviation, and three sides are walls.",
            [
                new(Claimant.Paper, "The middle is surer than the sides", MiddleOverSides, across) { AtMost = 1 },
                new(Claimant.Paper, "The exit is surer than the start", TopOverBottom, along) { AtMost = 1 },
            ]);
    }
}
