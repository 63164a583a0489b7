namespace Ktd.Functional.Cli.Tests;

public sealed class RoleTests : CaseTest
{
    private const string Quick = "--gamma 0.9 --algorithm lstd";

    [Fact]
    public void Two_end_flags_that_disagree_are_refused_until_one_is_named()
    {
        FitCase("done-and-terminal.csv --gamma 0.9").Failed(1, "'terminal' and 'done'", "--terminated");
        FitCase("done-and-terminal.csv --gamma 0.9 --terminated done").Succeeded();
        AssertValues("state\na\nb", 1.9, 1);
    }

    [Theory]
    [InlineData("done,terminated", "0,0", "1,0")]
    [InlineData("truncated,timeout", "0,0", "1,0")]
    [InlineData("dones,terminateds,truncateds", "1,0,1", "0,1,0")]
    public void A_disagreement_is_found_however_late_it_comes(string flags, string agreeing, string disagreeing) =>
        Reading.Skipping.Refuses($"x,reward,{flags}\n{Repeat($"1,1,{agreeing}\n", 1500)}1,1,{disagreeing}\n", "line 1502", "disagree");

    [Fact]
    public void Minaris_names_are_known()
    {
        Assert.DoesNotContain("warning: /", FitCase("terminations.csv --gamma 0.9").Succeeded().Error);
        AssertValues("observations\n0\n1\n2\n3", 3.439, 2.71, 1.9, 1);
    }

    [Fact]
    public void A_column_that_could_be_state_is_named_when_it_is_left_out()
    {
        Assert.Matches("warning: .*plan looks like part of the state.*--state", FitCase("us-state.csv --gamma 1").Succeeded().Error);
        Assert.DoesNotContain("part of the state", FitCase("us-state.csv --gamma 1 --state State").Succeeded().Error);
        var logged = "t,state,reward,action_prob,user_id,done\n0,a,1,0.5,7,0\n1,b,1,0.3,8,1\n";
        Assert.DoesNotContain("part of the state", TryFit(logged, Quick).Succeeded().Error);
    }

    [Theory]
    [InlineData("Churned", "--state plan")]
    [InlineData("is_last", "")]
    [InlineData("abgang", "--state plan")]
    public void An_end_flag_that_is_not_used_as_one_is_named(string name, string flags)
    {
        var rows = string.Concat(Enumerable.Range(0, 8).Select(i => $"{i},a,1,no\n{i},a,1,no\n{i},b,1,yes\n"));
        var log = $"episode,plan,reward,{name}\n{rows}";
        Assert.Matches($"warning: .*{name} looks like an end flag.*--terminated", TryFit(log, $"{Quick} {flags}").Succeeded().Error);
        Assert.DoesNotContain("like an end flag", TryFit(log, $"{Quick} --terminated {name}").Succeeded().Error);
    }

    [Fact]
    public void A_column_that_gives_the_return_away_is_named()
    {
        var told = FitCase("label-leak.csv --gamma 1 --ends terminated").Succeeded().Error;
        Assert.Contains("'RUL' gives the return away", told);
        Assert.DoesNotContain("'cycle' gives", told);
    }

    [Fact]
    public void So_is_a_capped_life_or_an_episodes_total()
    {
        var rows =
            from episode in Enumerable.Range(0, 12)
            let length = 3 + episode
            from t in Enumerable.Range(0, length)
            select $"{episode},{Math.Min(length - t, 4)},{2 * length},{(t * 7) + (episode % 3)},2\n";
        var told = TryFit($"episode,capped,total,wear,reward\n{string.Concat(rows)}", $"{Quick} --ends terminated").Succeeded().Error;
        Assert.Contains("'capped' gives", told);
        Assert.Contains("'total' gives", told);
        Assert.DoesNotContain("'wear' gives", told);
    }

    [Fact]
    public void One_column_in_two_roles_is_refused_and_a_step_reward_counts_steps()
    {
        const string Machines = "reward-one.csv --gamma 1 --episode unit --state wear --ends terminated";
        FitCase($"{Machines} --reward 1").Failed(1, "column 1 (unit) is both --reward and --episode", "--step-reward");
        Assert.DoesNotContain("gives the return away", FitCase($"{Machines} --step-reward 1").Succeeded().Error);
        AssertValues("wear\n60\n100", 5, 1);
        Tool.Run("evaluate", Model, Case("reward-one.csv")).Succeeded();
        FitCase($"{Machines} --step-reward 1 --reward cycle").Failed(2, "not both");
    }

    [Fact]
    public void Several_columns_name_an_episode()
    {
        FitCase("two-column-episode.csv --gamma 1 --episode game,drive --state down --ends terminated").Succeeded();
        AssertValues("down\n1\n2", 1, 1);
        var reading = Reading.Plain.With(Role.Episode, "a,b").Ending(Ending.Terminated);
        Assert.Equal("p>1>r r>3>! q>2>!", reading.Of("a,b,x,reward\n1,11,p,1\n11,1,q,2\n1,11,r,3\n"));
    }

    [Theory]
    [InlineData("called twice")]
    [InlineData("")]
    public void Remarks_need_no_next_state(string remark) =>
        Assert.Equal("1>2>3 3>4>!", Reading.Plain.Of($"x,note,reward,next_x,done\n1,{remark},2,3,0\n3,,4,,1\n"));

    [Theory]
    [InlineData("Pro", "pro")]
    [InlineData("PRO", "ＰＲＯ")]
    [InlineData("ｶﾅ", "カナ")]
    public void Names_that_differ_only_in_case_or_width_get_a_warning(string first, string second)
    {
        var log = $"plan,reward,done\n{Repeat($"{first},1,1\n", 1500)}{second},1,1\n";
        Assert.Contains($"has both '{first}' and '{second}'", Reading.Plain.Notices(log));
    }
}
