using System.Globalization;
using Ktd.Functional.Environments;

namespace Ktd.Functional.Cli;

/// <summary>What <c>ktd simulate</c> was asked for, and where it writes.</summary>
internal sealed record Simulation(CsvWriter Csv, RandomSource Random, int Episodes, int? MaxSteps, int? SwitchAfter, bool ShowsTruth);

/// <summary>The logs that <c>ktd simulate</c> can write.</summary>
internal static class SimulatedLogs
{
    private const int DefaultMonths = 36;

    private static readonly CsvColumns<int> Numbered = new(["state"], (csv, state) => csv.Number(state));
    private static readonly CsvColumns<int> Named = new(["state"], (csv, state) => csv.Text($"s{state}"));
    private static readonly CsvColumns<int> Pushes = new(["action"], (csv, push) => csv.Text(PushName(push)));
    private static readonly CsvColumns<Direction> Moves = new(["action"], (csv, move) => csv.Text(move.ToString().ToLowerInvariant()));
    private static readonly CsvColumns<Customer> Customers = new(["plan", "seats"], (csv, who) => csv.Text(who.Plan).Number(who.Seats));

    public static OrderedDictionary<string, Action<Simulation>> ByName { get; } = new()
    {
        ["subscription"] = WriteSubscription,
        ["boyan"] = WriteBoyan,
        ["tsitsiklis"] = WriteTsitsiklis,
        ["maze"] = WriteMaze,
        ["pendulum"] = WritePendulum,
        ["mountain-car"] = WriteMountainCar,
        ["slippery-grid"] = WriteSlipperyGrid,
        ["subscription-months"] = WriteMonthlyTable,
        ["subscription-orders"] = WriteOrders,
        ["machines"] = WriteMachines,
        ["offers"] = WriteOffers,
    };

    private static void WriteSubscription(Simulation run) =>
        TransitionCsv.Write(run.Csv, Customers, new Subscription().History(run.Random, run.Episodes, run.MaxSteps ?? DefaultMonths));

    private static void WriteBoyan(Simulation run)
    {
        var log = run.SwitchAfter is { } episodes
            ? new BoyanChain().Switching(run.Random, run.Episodes, episodes)
            : new BoyanChain().Transitions(run.Random, run.Episodes, run.MaxSteps);
        TransitionCsv.Write(run.Csv, Numbered, log);
    }

    private static void WriteTsitsiklis(Simulation run) =>
        TransitionCsv.Write(run.Csv, Numbered, new TsitsiklisChain().Transitions(run.Random, run.Episodes, run.MaxSteps ?? 100));

    private static void WriteMaze(Simulation run) =>
        TransitionCsv.Write(run.Csv, Pair("x", "y"), Moves, new Maze().Transitions(Maze.Behaviour, run.Random, run.Episodes, run.MaxSteps));

    private static void WritePendulum(Simulation run) =>
        TransitionCsv.Write(run.Csv, Pair("angle", "velocity"), Pushes, new Pendulum().Transitions(run.Random, run.Episodes, run.MaxSteps));

    private static void WriteMountainCar(Simulation run)
    {
        var log = new MountainCar().Transitions(run.Random, run.Episodes, run.MaxSteps ?? 1_000);
        TransitionCsv.Write(run.Csv, Pair("position", "velocity"), Pushes, log);
    }

    private static void WriteSlipperyGrid(Simulation run) =>
        TransitionCsv.Write(run.Csv, Named, Moves, new SlipperyGrid().Transitions(run.Random, run.Episodes, run.MaxSteps));

    private static void WriteMonthlyTable(Simulation run)
    {
        var table = MonthlyTable(run);
        run.Csv.Row("customer", "month", "plan", "seats", "revenue", "churned");
        foreach (var row in table)
        {
            run.Csv.Number(row.Id).Text(row.Month.ToString("yyyy-MM", CultureInfo.InvariantCulture));
            Customers.Write(run.Csv, row.Customer);
            run.Csv.Number(row.Revenue).Number(row.Churned ? 1 : 0).EndRow();
        }
    }

    /// <summary>Only the paid bills. Nothing says that a customer has left, but that their orders stop.</summary>
    private static void WriteOrders(Simulation run)
    {
        var bills = MonthlyTable(run).Where(row => row.Revenue > 0);
        run.Csv.Row("customer", "date", "amount");
        foreach (var bill in bills)
        {
            var billingDay = bill.Month.AddDays(bill.Id % 28);
            run.Csv.Number(bill.Id).Text(billingDay.ToString("O", CultureInfo.InvariantCulture)).Number(bill.Revenue).EndRow();
        }
    }

    private static void WriteMachines(Simulation run)
    {
        string[] truth = run.ShowsTruth ? ["true_life"] : [];
        run.Csv.Row(["machine", "cycle", "temperature", "vibration", "pressure", "failed", .. truth]);
        var machine = 1L;
        var cycle = 1L;
        foreach (var step in new Machines().Transitions(run.Random, run.Episodes, run.MaxSteps))
        {
            run.Csv.Number(machine).Number(cycle).Number(step.State.Temperature).Number(step.State.Vibration).Number(step.State.Pressure);
            run.Csv.Number(step.Ending == Ending.Terminated ? 1 : 0);
            if (run.ShowsTruth)
            {
                run.Csv.Number(Math.Round(Machines.Value(step.State, discount: 1), 2));
            }

            run.Csv.EndRow();
            machine += step.EndsEpisode ? 1 : 0;
            cycle = step.EndsEpisode ? 1 : cycle + 1;
        }
    }

    /// <summary>Each row also has the chance with which its offer was made.</summary>
    private static void WriteOffers(Simulation run)
    {
        string[] transition = ["plan", "seats", "action", "reward", "next_plan", "next_seats", "terminated"];
        run.Csv.Row(["episode", .. transition, "propensity"]);
        var episode = 1L;
        foreach (var step in new RetentionOffers().History(run.Random, run.Episodes, run.MaxSteps ?? DefaultMonths))
        {
            Customers.Write(run.Csv.Number(episode), step.State);
            Customers.Write(run.Csv.Text(step.Action).Number(step.Reward), step.NextState);
            run.Csv.Number(step.Ending == Ending.Terminated ? 1 : 0);
            run.Csv.Number(RetentionOffers.LoggedChance(step.State, step.Action)).EndRow();
            episode += step.EndsEpisode ? 1 : 0;
        }
    }

    private static IEnumerable<CustomerMonth> MonthlyTable(Simulation run) =>
        new Subscription().MonthlyTable(run.Random, run.Episodes, run.MaxSteps ?? DefaultMonths);

    private static CsvColumns<double[]> Pair(string first, string second) =>
        new([first, second], (csv, state) => csv.Number(state[0]).Number(state[1]));

    private static string PushName(int push) => push switch { < 0 => "left", 0 => "none", _ => "right" };
}
