namespace Ktd.Functional.Tests.Data;

public sealed class EpisodeTests
{
    private static readonly Column[] Plan = [new("plan", ColumnKind.Text)];

    [Theory]
    [InlineData(2000000.5, 2000001.5, false)]
    [InlineData(2000000, 2000001, false)]
    [InlineData(0.12345678, 0.1234568, true)]
    [InlineData(2.0000001, 2, true)]
    [InlineData(1, 1.001, false)]
    public void States_join_if_one_may_be_the_other_rounded(double next, double state, bool joins)
    {
        Transition<double[]>[] steps = [new([0], 1, [next]), new([state], 1, [0], Ending.Terminated)];
        Assert.Equal(joins ? Ending.Continuing : Ending.Truncated, Steps.Of(TransitionLog.Of(steps))[0].Ending);
    }

    [Fact]
    public void A_stream_that_can_be_read_once_loses_nothing_to_the_look_at_its_width()
    {
        var queue = new Queue<Transition<double[]>>([new([0], 1, [1]), new([1], 2, [2])]);
        IEnumerable<Transition<double[]>> Drain()
        {
            while (queue.TryDequeue(out var step))
            {
                yield return step;
            }
        }

        Assert.Equal([1, 2], Steps.Of(TransitionLog.Of(Drain())).Select(step => step.Reward));
    }

    [Fact]
    public void The_last_step_of_a_record_counts_unless_it_has_no_reward()
    {
        var basic = Observation.Of("basic");
        var endings = Enumerable.Range(0, 100).Select(i => i < 10 ? Ending.Terminated : Ending.Truncated);
        var steps = endings.Select(ending => new TimeStep<Observation>(basic, 10, ending));
        var options = new FitOptions { Discount = 1, Algorithm = Algorithm.Lstd, PriorVariance = 1e9 };
        Assert.Equal(100, FittedModel.Fit(options, TransitionLog.OfSteps(Plan, steps)).Predict(basic).Value, 1e-3);

        TimeStep<Observation>[] observed = [new(basic, 10), new(Observation.Of("pro"), double.NaN, Ending.Truncated)];
        Assert.Equal(Observation.Of("pro"), Assert.Single(Steps.Of(TransitionLog.OfSteps(Plan, observed))).NextState);
    }

    [Fact]
    public void Transitions_of_mixed_episodes_get_a_warning()
    {
        var grouped = Enumerable.Range(0, 200).Select(i => new Transition<string>($"{i % 10}", 1, $"{(i + 1) % 10}")).ToArray();
        var mixed = grouped.OrderBy(step => step.State, StringComparer.Ordinal);
        var options = new FitOptions { Discount = 0.5, Algorithm = Algorithm.XktdV };
        static bool IsOfJumps(FitWarning warning) => warning.Message.Contains("do not start where the one before ended");

        Assert.Contains(FittedModel.Fit(options, TransitionLog.Of(mixed)).Warnings, IsOfJumps);
        Assert.DoesNotContain(FittedModel.Fit(options, TransitionLog.Of(grouped)).Warnings, IsOfJumps);
    }

    [Fact]
    public void Rows_that_spill_to_a_stream_come_back_in_the_order_of_a_sort_in_memory()
    {
        var random = new Random(1);
        var rows = Enumerable.Range(0, 8000).Select(i => new LogRow<Observation, string>
        {
            Episode = i % 4 == 0 ? "long" : $"é{random.Next(300)}",
            Time = i % 4 == 0 ? random.Next(50) : Math.Sin(i),
            State = Observation.Of([i, -i], [$"s{i % 7}"]),
            Action = $"{i % 3}",
            HasAction = true,
            NextAction = "",
            Reward = i,
            Weight = i % 2 == 0 ? null : i,
            Place = new(1, i),
        }).ToList();
        var expected = rows.OrderBy(row => row.Time).GroupBy(row => row.Episode).SelectMany(episode => episode);

        using var spill = new MemoryStream();
        var sorted = new SortedRows(rows, hasTime: true, keepsSourceOrder: false, new(() => spill, runBytes: 60_000));
        Assert.Equal(expected, sorted.Read());
        Assert.Equal(2000 - 50, sorted.Ties.Count);
        Assert.True(spill.Length > 8000 * 50);
    }
}
