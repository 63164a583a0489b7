using Ktd.Functional.Environments;
using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;

namespace Ktd.Functional.Tests.Environments;

public class DynamicsTests
{
    private static readonly RandomSource Seed = RandomSource.FromSeed(1);

    [Fact]
    public void The_Boyan_chain_is_worth_its_true_parameters()
    {
        var chain = new BoyanChain();

        var parameters = chain.TrueParameters.ToArray();
        Assert.All(Enumerable.Range(0, 13), state => Assert.Equal(-2 * state, chain.Features.Evaluate(parameters, state), 1e-12));
        Assert.Equal([0.25, 0.75, 0, 0], chain.Features.Of(9));
        AssertMeanReturn(-24, chain.Transitions(Seed, 5_000), 1);
    }

    [Fact]
    public void The_switch_multiplies_the_same_episodes_rewards_by_ten()
    {
        var chain = new BoyanChain();
        var before = chain.Transitions(Seed, 2).Count();

        Assert.Equal(
            chain.Transitions(Seed, 5).Select((t, i) => i < before ? t : t with { Reward = 10 * t.Reward }),
            chain.Switching(Seed, episodes: 5, switchAfter: 2));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(-1.5)]
    [InlineData(2)]
    public void The_Tsitsiklis_model_is_the_matrix_exponential_of_equation_148(double theta)
    {
        var generator = Matrix<double>.Build.DenseOfRowArrays([1.05, 0.5, 1.5], [1.5, 1.05, 0.5], [0.5, 1.5, 1.05]);
        var term = Vector<double>.Build.Dense([10, -7, -3]);
        var sum = term;
        for (var k = 1; k < 60; k++)
        {
            term = generator * term * theta / k;
            sum += term;
        }

        Assert.All([1, 2, 3], state => Assert.Equal(sum[state - 1], new TsitsiklisChain().Model.Evaluate([theta], state), 1e-10));
    }

    [Fact]
    public void The_Tsitsiklis_chain_stays_or_moves_down_alike()
    {
        var log = new TsitsiklisChain().Transitions(Seed).Take(12_000);
        var moves = log.CountBy(t => (t.State, t.NextState)).OrderBy(move => move.Key).ToList();

        Assert.Equal([(1, 1), (1, 3), (2, 1), (2, 2), (3, 2), (3, 3)], moves.Select(move => move.Key));
        Assert.All(moves, move => Assert.InRange(move.Value, 1_800, 2_200));
    }

    [Theory]
    [InlineData(0.5, 0.96, Direction.Up, 1, Ending.Terminated)]
    [InlineData(0.37, 0.96, Direction.Up, -1, Ending.Terminated)]
    [InlineData(0.63, 0.96, Direction.Up, -1, Ending.Terminated)]
    [InlineData(0.5, 0.94, Direction.Up, 0, Ending.Continuing)]
    [InlineData(0.99, 0.96, Direction.Right, 0, Ending.Continuing)]
    [InlineData(0.5, 0.01, Direction.Down, 0, Ending.Continuing)]
    public void The_maze_is_left_only_by_the_top(double x, double y, Direction move, double reward, Ending ending)
    {
        var outcome = new Maze().Step([x, y], move, Seed).Outcome;

        Assert.Equal((reward, ending), (outcome.Reward, outcome.Ending));
        Assert.All(outcome.NextState, coordinate => Assert.InRange(coordinate, 0, 1));
    }

    [Fact]
    public void The_maze_behaviour_goes_up_nine_times_in_ten() =>
        Assert.Equal(0.9, new Maze().Transitions(Maze.Behaviour, Seed).Take(10_000).Average(t => t.Action == Direction.Up ? 1 : 0), 0.012);

    [Theory]
    [InlineData(0.3, -1.2, 1)]
    [InlineData(-1.5, -2.0, -1)]
    public void The_pendulum_follows_equation_149(double angle, double velocity, int push)
    {
        const double G = 9.8, M = 2, L = 0.5, Beta = 0.1;
        var swing = Beta * M * L * velocity * velocity * Math.Sin(2 * angle) / 2;
        var acceleration = ((G * Math.Sin(angle)) - swing - (50 * Beta * Math.Cos(angle) * push))
            / ((4 * L / 3) - (Beta * M * L * Math.Pow(Math.Cos(angle), 2)));
        var outcome = new Pendulum().Step([angle, velocity], push, Seed).Outcome;

        Assert.Equal(angle + (0.1 * velocity), outcome.NextState[0], 1e-12);
        Assert.Equal(velocity + (0.1 * acceleration), outcome.NextState[1], 1e-12);
        Assert.Equal(angle < -1 ? (-1, Ending.Terminated) : (0.0, Ending.Continuing), (outcome.Reward, outcome.Ending));
    }

    [Fact]
    public void The_pendulum_features_are_the_papers()
    {
        var kernels = from angle in new[] { -Math.PI / 4, 0, Math.PI / 4 }
                      from velocity in new[] { -1.0, 0, 1 }
                      select Math.Exp(-(Math.Pow(0.2 - angle, 2) + Math.Pow(-0.7 - velocity, 2)) / 2);
        double[] expected = [.. new double[10], 1, .. kernels, .. new double[10]];

        Assert.True(expected.ListAlmostEqual(new Pendulum().Features.Pairs.Of(([0.2, -0.7], 0)), 1e-12));
    }

    [Fact]
    public void The_car_reaches_the_goal_by_swinging_and_never_by_full_throttle()
    {
        var car = new MountainCar();
        var swinging = car.Transitions((state, random) => (state[1] < 0 ? -1 : 1, random), Seed, episodes: 10, maxSteps: 130);

        Assert.Equal(10, swinging.Count(t => t.Ending == Ending.Terminated));
        var alwaysRight = car.Transitions((_, random) => (1, random), Seed, episodes: 10, maxSteps: 500);
        Assert.Equal(10, alwaysRight.Count(t => t.Ending == Ending.Truncated));
        Assert.Equal([-1.2, 0], car.Step([-1.19, -0.05], -1, Seed).Outcome.NextState);
    }

    [Fact]
    public void A_corridor_has_its_closed_form_values()
    {
        // Beside the goal, V = 0.8 + 0.2γV. One cell further, V′ = 0.8γV + 0.2γV′.
        var values = new SlipperyGrid(["..G"]).OptimalValues(0.9);

        Assert.Equal(0.8 / 0.82, values[1], 1e-12);
        Assert.Equal(0.72 * values[1] / 0.82, values[0], 1e-12);
        Assert.Equal(-0.9, new SlipperyGrid(["X", ".", "."], slip: 0).Values(_ => Direction.Up, 0.9)[2], 1e-12);
    }

    [Fact]
    public void The_grids_optimum_is_the_best_of_all_policies()
    {
        var grid = new SlipperyGrid(["..G", ".X."], slip: 0.4);
        Func<int, Direction> PolicyOf(int code) => cell => (Direction)((code >> (2 * grid.States.IndexOf(cell))) & 3);
        var all = Enumerable.Range(0, 256).Select(code => grid.Values(PolicyOf(code), 0.9)).ToList();

        Assert.All(grid.OptimalValues(0.9), best => Assert.Equal(all.Max(values => values[best.Key]), best.Value, 1e-10));
    }

    [Fact]
    public void The_grid_earns_the_exact_value_of_the_random_policy()
    {
        var grid = new SlipperyGrid();

        AssertMeanReturn(grid.Values((_, _) => 0.25, 0.95).Values.Average(), grid.Transitions(Seed, 5_000), 0.95);
    }

    [Theory]
    [InlineData("trial", 1, 1)]
    [InlineData("basic", 3, 0.99)]
    [InlineData("pro", 5, 0.9)]
    public void Customers_earn_their_exact_values(string plan, int seats, double discount)
    {
        var business = new Subscription();
        var cohort = Simulator.Create(random => (new Customer(plan, seats), random), business.Step);

        AssertMeanReturn(business.Values(discount)[new(plan, seats)], cohort.Transitions(Seed, 20_000), discount);
    }

    [Fact]
    public void A_history_has_customers_who_left_and_customers_still_active()
    {
        var business = new Subscription();
        var log = business.History(Seed, customers: 1_000).ToList();

        Assert.Equal(1_000, log.Count(t => t.EndsEpisode));
        Assert.InRange(log.Count(t => t.Ending == Ending.Truncated), 100, 300);
        Assert.Equal(business.States.ToHashSet(), [.. log.Select(t => t.State)]);
        Assert.All(log, t => Assert.Equal(t.Ending == Ending.Terminated, t.NextState.Plan == "churned"));
    }

    /// <summary>Within four standard errors.</summary>
    private static void AssertMeanReturn<TTransition>(double expected, IEnumerable<TTransition> log, double discount)
        where TTransition : ITransition
    {
        var (returns, sum, weight) = (new List<double>(), 0.0, 1.0);
        foreach (var transition in log)
        {
            (sum, weight) = (sum + (weight * transition.Reward), weight * discount);
            if (transition.EndsEpisode)
            {
                returns.Add(sum);
                (sum, weight) = (0, 1);
            }
        }

        Assert.Equal(expected, returns.Mean(), 4 * returns.StandardDeviation() / Math.Sqrt(returns.Count));
    }
}
