using System.Diagnostics;
using Ktd.Functional.Environments;
using Event = (int Customer, Ktd.Functional.Transition<Ktd.Functional.Environments.Customer> Month);

namespace Ktd.Functional.Benchmarks;

/// <summary>XKTD on subscribers whose months arrive mixed: its values, its lag after every price doubles, and its speed.</summary>
internal static class LiveStudy
{
    private const int Seeds = 40;
    private const int Length = 100_000;
    private const double Eta = 2e-4;

    private static readonly Subscription Business = new();
    private static readonly KtdOptions Options = new() { Discount = 0.95, PriorVariance = 1e6 };
    private static readonly Customer[] Shown = [new("trial", 1), new("pro", 5)];

    public static void Run(string[] args)
    {
        Values();
        Lag();
        Speed();
    }

    private static void Values()
    {
        var learner = Learner.XktdV(Business.Features, Options);
        var logs = Enumerable.Range(0, Seeds).Select(seed => Events(seed, 200).Take(Length));
        var runs = logs.Select(log => learner.Adapt((Event input) => input.Month).WithDiagnostics().Zip(Live(learner)).Fold(log)).ToArray();
        Console.WriteLine("| 200 customers at once | Truth | Plain fold | Interleaved |\n|---|---|---|---|");
        foreach (var customer in Shown)
        {
            var plain = runs.Average(run => learner.Value(run.First.State, customer));
            var interleaved = runs.Average(run => learner.Value(run.Second.State, customer));
            Console.WriteLine($"| {customer} | {Business.Values(Options.Discount)[customer]:F0} | {plain:F0} | {interleaved:F0} |");
        }

        Console.WriteLine($"Unjoined in the plain fold: {runs.Average(run => run.First.Diagnostics.Unjoined) / Length:P0}\n");
    }

    private static void Lag()
    {
        const int Every = 500;
        var learner = Learner.XktdV(Business.Features, Options with { ProcessNoise = ProcessNoise.Proportional(Eta) });
        var truth = Business.Values(Options.Discount).Values.Average();
        Console.WriteLine("| Open episodes | Before, over the truth | Events to 50% of the change | To 90% |\n|---|---|---|---|");
        foreach (var open in (int[])[1, 20, 200, 2000])
        {
            var curves = Enumerable.Range(0, Seeds).Select(seed =>
            {
                var events = Events(seed, open).Take(2 * Length).Select((input, i) => i < Length ? input : Doubled(input));
                var states = Live(learner).Scan(events, Every);
                return states.Select(state => Business.States.Average(customer => learner.Value(state.State, customer))).ToArray();
            }).ToArray();
            var levels = Enumerable.Range(0, curves[0].Length).Select(i => curves.Average(curve => curve[i]) / truth);
            var after = levels.Skip((Length / Every) - 1).ToList();
            int EventsTo(double share) => Every * after.FindIndex(level => level >= 1 + share);
            Console.WriteLine($"| {open} | {after[0]:F2} | {EventsTo(0.5)} | {EventsTo(0.9)} |");
        }
    }

    private static void Speed()
    {
        var learner = Learner.XktdV(Business.Features, Options);
        var events = Events(0, 200).Take(Length).ToArray();
        var plain = Fastest(learner.Adapt((Event input) => input.Month));
        var live = Fastest(Live(learner));
        Console.WriteLine($"\nMicroseconds an event at p = 15 with 200 open: {live:F2}, and {plain:F2} for the plain fold.");

        double Fastest<TState>(Reducer<TState, Event> reducer) => Enumerable.Range(0, 9).Min(_ =>
        {
            var start = Stopwatch.GetTimestamp();
            reducer.Fold(events);
            return Stopwatch.GetElapsedTime(start).TotalMicroseconds / Length;
        });
    }

    private static Reducer<Interleaved<int, KalmanState>, Event> Live(KalmanLearner<Customer> learner) =>
        learner.Interleave((Event input) => input.Customer, input => input.Month);

    private static Event Doubled(Event input) => (input.Customer, input.Month with { Reward = 2 * input.Month.Reward });

    /// <summary>Each event is the next month of a random one of the open accounts. A new customer takes a leaver's account.</summary>
    private static IEnumerable<Event> Events(int seed, int open)
    {
        var random = RandomSource.FromSeed(seed);
        var accounts = Enumerable.Range(0, open).Select(account => Business.Transitions(random.Fork(account)).GetEnumerator()).ToArray();
        random = random.Fork(open);
        while (true)
        {
            (var account, random) = random.NextInt(open);
            accounts[account].MoveNext();
            yield return (account, accounts[account].Current);
        }
    }
}
