namespace Ktd.Functional.Cli.Tests;

public class ShowTests : CommandTest
{
    private const string Log = "state,reward,next_state,done\n0,1,1,0\n1,2,2,0\n2,4,0,1\n";
    private const string Network = "--gamma 0.9 --algorithm xktd-v --features mlp:2";

    [Fact]
    public void It_gives_the_transform_that_was_given()
    {
        var model = Fit(Log, $"{Network} --alpha 0.5 --beta 2 --kappa 1");

        var (json, text) = (Show(model), Tool.Run("show", model).Succeeded().Output);

        Assert.Equal((0.5, 2, 1), ((double)json["alpha"]!, (double)json["beta"]!, (double)json["kappa"]!));
        Assert.Matches(@"--alpha +0\.5 +given\s+--beta +2 +given\s+--kappa +1 +given", text);
    }

    [Fact]
    public void The_default_transform_is_shown_as_flags_that_repeat_the_fit()
    {
        var shown = Show(Fit(Log, Network));

        var repeated = Show(Fit(Log, $"{Network} --alpha {shown["alpha"]} --beta {shown["beta"]} --kappa {shown["kappa"]}", "repeated"));

        AssertClose(shown, repeated, 1e-10);
    }
}
