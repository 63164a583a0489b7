using Ktd.Functional;
using Ktd.Functional.Orleans;

namespace Examples.Service;

/// <summary>The event that a shop posts: one customer's month.</summary>
[GenerateSerializer]
[Immutable]
public sealed record Month(string Customer, string Plan, double Revenue, bool Churned);

/// <summary>Each shop has one learner, which all its customers' months go to in whatever order they overlap.</summary>
public static class Shops
{
    public static HostedReducer<Interleaved<string, (KalmanState, Diagnostics Diagnostics)>, Month> Hosted { get; } = Host();

    private static HostedReducer<Interleaved<string, (KalmanState, Diagnostics Diagnostics)>, Month> Host()
    {
        var options = new KtdOptions { Discount = 0.99, PriorVariance = 1e8, NoiseVariance = 1e5 };
        var learner = Learner.XktdV(Features.Tabular(["trial", "basic", "pro"]), options).WithDiagnostics();
        var live = learner.InterleaveSteps((Month month) => month.Customer, ToStep, maxIdle: 10_000);
        return HostedReducer.Create("shops", live, new() { Diagnostics = state => state.State.Diagnostics });
    }

    private static TimeStep<string> ToStep(Month month) =>
        new(month.Plan, month.Revenue, month.Churned ? Ending.Terminated : Ending.Continuing);
}
