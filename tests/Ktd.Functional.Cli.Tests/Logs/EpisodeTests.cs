using System.Text;

namespace Ktd.Functional.Cli.Tests;

public sealed class EpisodeTests
{
    [Theory]
    [InlineData("1,a,1,0,0;1,b,2,1,0;2,c,3,1,0", "a>1>b b>2>! c>3>!")]
    [InlineData("1,a,1,1,1", "a>1>!")]
    [InlineData("1,a,1,0,0;1,b,2,0,1;1,c,3,1,0", "a>1>b b>2>? c>3>!")]
    [InlineData("1,a,1,0,0;1,b,2,0,0;2,b,3,0,0;2,d,4,0,0", "a>1>b b>2>? b>3>d d>4>?")]
    [InlineData("1,a,1,1,0;2,b,3,0,0;2,d,4,0,0", "a>1>! b>3>d")]
    [InlineData("1,a,1,0,0;1,b,,,;2,c,3,1,0", "a>1>b| c>3>!")]
    [InlineData("1,a,1,0,0;1,b,NA,1,0", "a>1>!")]
    [InlineData("1,a,1,1,0;1,b,,,;2,c,3,1,0", "a>1>! c>3>!")]
    [InlineData("1,a,1,0,1;1,b,,,;1,c,3,1,0", "a>1>b| c>3>!")]
    [InlineData("1,a,1,0,0;2,c,3,0,0;1,b,2,1,0;2,d,4,1,0", "a>1>b b>2>! c>3>d d>4>!")]
    [InlineData("9,a,1,0,0;9,b,2,1,0;2,c,3,1,0", "a>1>b b>2>! c>3>!")]
    public void Without_next_states_the_next_row_supplies_one(string rows, string expected) =>
        Assert.Equal(expected, Reading.Plain.Of($"episode,state,reward,terminated,truncated\n{rows.Replace(';', '\n')}"));

    [Theory]
    [InlineData("1,a,1,b,0,0;1,b,2,,1,0", "a>1>b b>2>!")]
    [InlineData("1,a,1,,0,0;1,,2,c,1,0", "a>1> >2>!")]
    [InlineData("1,a,1,b,0,1;1,b,2,c,0,0", "a>1>b| b>2>c")]
    [InlineData("1,a,1,b,0,0;2,b,2,c,0,0", "a>1>b| b>2>c")]
    [InlineData("1,a,1,b,0,0;1,c,2,d,0,0", "a>1>b| c>2>d")]
    [InlineData("1,a,1,b,0,0;1,b,,,,;2,c,3,d,1,0", "a>1>b| c>3>!")]
    [InlineData("1,a,1,b,0,0;2,c,3,d,0,0;1,b,2,x,1,0;2,d,4,e,0,0", "a>1>b b>2>! c>3>d d>4>e")]
    public void With_next_states_each_row_is_a_transition(string rows, string expected) =>
        Assert.Equal(expected, Reading.Plain.Of($"episode,state,reward,next_state,terminated,truncated\n{rows.Replace(';', '\n')}"));

    [Theory]
    [InlineData("episode,state,reward\n1,a,1\n1,b,2\n2,c,3\n", "a>1>b b>2>! c>3>!")]
    [InlineData("episode,state,reward\n1,a,1\n1,b,\n2,c,3\n2,d,\n", "a>1>! c>3>!")]
    [InlineData("episode,state,reward,timeout\n1,a,1,0\n1,b,2,1\n2,c,3,0\n", "a>1>b b>2>? c>3>!")]
    [InlineData("episode,state,reward,next_state\n1,a,1,b\n1,b,2,\n2,c,3,d\n", "a>1>b b>2>! c>3>!")]
    [InlineData("state,reward,next_state\n1,1,2.0000001\n2,2,3\n5,3,6\n", "1>1>2.0000001 2>2>! 5>3>!")]
    public void Ends_terminated_counts_the_last_reward(string text, string expected)
    {
        Assert.Equal(expected, Reading.Plain.Ending(Ending.Terminated).Of(text));
        Assert.DoesNotContain("no end flag", Reading.Plain.Ending(Ending.Terminated).Notices(text));
    }

    [Fact]
    public void Unflagged_ends_are_counted_in_a_notice()
    {
        var notices = Reading.Plain.Notices("episode,state,reward,done\n1,a,1,0\n2,b,2,1\n3,c,3,0\n3,d,3,0\n");
        Assert.Contains("2 episodes stopped with no end flag", notices);
    }

    [Fact]
    public void An_episode_that_goes_on_after_it_terminated_gets_a_warning()
    {
        const string Header = "episode,state,reward,done\n";
        var notices = Reading.Plain.Notices($"{Header}1,b,2,1\n1,a,1,0\n2,d,2,1\n2,c,1,0\n");
        Assert.Matches(@"warning: .*line 3: the episode goes on .*\(2 such rows\)", notices);
        Assert.Equal("", Reading.Plain.Notices($"{Header}1,a,1,1\n1,b,,\n2,c,1,1\n"));
    }

    [Fact]
    public void The_next_action_comes_from_its_column_or_the_next_row()
    {
        var reading = new Reading { WithActions = true };
        Assert.Equal("a:left>1>b:None b:None>2>c", reading.Of("state,action,reward\na,left,1\nb,None,2\nc,,\n"));
        Assert.Equal("a:0>1>b:1 b:1>2>!", reading.Of("state,action,reward,next_state,next_action,done\na,0,1,b,1.0,0\nb,1,2,c,,1\n"));
    }

    [Theory]
    [InlineData("1,a,1;1,b,2;1,c,oops;1,d,4;1,e,5", "a>1>b b>2>? d>4>e e>5>!")]
    [InlineData("1,a,1;1,b,2;1,c,;1,d,4;1,e,5", "a>1>b b>2>c| d>4>e e>5>!")]
    [InlineData("1,a,1;1,b,2;1,c,oops;2,d,4", "a>1>b b>2>? d>4>!")]
    [InlineData("1,a,1;1,b,2;cut;2,d,4", "a>1>b b>2>? d>4>!")]
    [InlineData("1,a,1;2,x,7;1,b,oops;2,y,8;1,c,3", "a>1>? c>3>! x>7>y y>8>!")]
    [InlineData("1,a,1;2,x,7;,b,2;2,y,8;1,c,3", "a>1>? c>3>! x>7>? y>8>!")]
    public void A_skipped_row_breaks_its_episode_and_is_counted(string rows, string expected)
    {
        var (reading, text) = (Reading.Skipping.Ending(Ending.Terminated), $"episode,state,reward\n{rows.Replace(';', '\n')}");
        Assert.Equal(expected, reading.Of(text));
        Assert.Contains("skipped 1 bad row. The first: standard input, line 4", reading.Notices(text));
    }

    [Fact]
    public void Interleaving_beyond_one_batch_gives_the_grouped_logs_transitions()
    {
        var random = new Random(1);
        var rows = Enumerable.Range(0, 6000)
            .Select(i => (Episode: random.Next(150), Cells: $"é{i % 7},{i},{random.Next(3)},{i % 11},{(i % 40 == 0 ? 1 : 0)}")).ToList();
        const string Header = "episode,kind,x,action,reward,done\n";
        byte[] Bytes(IEnumerable<(int Episode, string Cells)> order) =>
            Encoding.UTF8.GetBytes(Header + string.Concat(order.Select(row => $"e{row.Episode},{row.Cells}\n")));

        var reading = new Reading { WithActions = true, RunBytes = 100_000 };
        var grouped = reading.Steps(Bytes(rows.GroupBy(row => row.Episode).SelectMany(episode => episode)), out var quiet);
        Assert.Equal(grouped, reading.Steps(Bytes(rows), out var notices));
        Assert.InRange(grouped.Count, 5850, 6000);
        Assert.Contains(notices, notice => notice.Contains("150 episodes are interleaved"));
        Assert.DoesNotContain(quiet, notice => notice.Contains("interleaved"));
    }

    [Fact]
    public void Flags_choose_columns_over_their_names()
    {
        const string Text = "id,x1,x2,action,gain,reward,done\n7,1,2,0,5,9,0\n7,3,4,1,6,9,1\n";
        var reading = Reading.Plain.With(Role.Reward, "Gain").With(Role.Episode, "id");
        Assert.Equal("1/2>5>3/4 3/4>6>!", reading.Of(Text));
        Assert.Equal("2/1>5>4/3", reading.With(Role.State, "x2,x1").With(Role.Terminated, "none").Of(Text));
        Assert.Equal("1/2/0>5>3/4/1 3/4/1>6>!", reading.With(Role.State, "x*,action").Of(Text));
        Assert.Equal("5>5>6 6>6>!", reading.With(Role.State, "gain").Of(Text));
    }

    [Fact]
    public void Terminated_is_preferred_to_done() =>
        Assert.Equal("1>1>2|", Reading.Plain.Of("x,reward,next_x,done,terminated,truncated\n1,1,2,1,0,1\n"));
}
