namespace Ktd.Functional.Tests.Learners;

/// <summary>The code of docs/live.md.</summary>
public class LiveManualTests
{
    [Fact]
    public async Task A_service_learns_stops_and_goes_on()
    {
        Bill[] bills =
        [
            new(1, "trial", 0, Ending.Continuing), new(2, "trial", 0, Ending.Terminated), new(3, "paid", 60, Ending.Terminated),
            new(1, "paid", 60, Ending.Terminated),
        ];
        var events = bills[..3].ToAsyncEnumerable();
        var stopping = CancellationToken.None;
        var learner = Learner.XktdV(Features.Tabular(["trial", "paid"]), new() { Discount = 1, PriorVariance = 1e8 });

        var live = learner.InterleaveSteps((Bill bill) => bill.Customer, bill => new TimeStep<string>(bill.Plan, bill.Amount, bill.Ending));
        var (state, taken, failure) = await live.TryFoldAsync(events, stopping);
        var value = live.ValueOf(state, "paid");
        var bytes = live.Checkpointer().Save(state);

        Assert.Equal((3, null), (taken, failure));
        Assert.Equal(60, value, 1e-4);
        var resumed = live.Resume(live.Checkpointer().Load(bytes)).Fold(bills[3..]);
        Assert.Equal(30, live.ValueOf(resumed, "trial"), 1e-4);
    }

    private sealed record Bill(int Customer, string Plan, double Amount, Ending Ending);
}
