using System.CommandLine;
using Ktd.Functional.Environments;

namespace Ktd.Functional.Cli;

/// <summary><c>ktd simulate</c>: an environment's episodes as a log whose columns <c>ktd fit</c> finds by itself.</summary>
internal static class SimulateCommand
{
    private static readonly Columns<int> Numbered = new(["state"], (csv, state) => csv.Number(state));
    private static readonly Columns<int> Named = new(["state"], (csv, state) => csv.Text($"s{state}"));
    private static readonly Columns<int> Pushes = new(["action"], (csv, push) => csv.Text(push switch { < 0 => "left", 0 => "none", _ => "right" }));
    private static readonly Columns<Direction> Moves = new(["action"], (csv, move) => csv.Text(move.ToString().ToLowerInvariant()));
    private static readonly Columns<Customer> Customers = new(["plan", "seats"], (csv, customer) => csv.Text(customer.Plan).Number(customer.Seats));

    private static readonly OrderedDictionary<string, Action<Request>> Environments = new(StringComparer.OrdinalIgnoreCase)
    {
        ["subscription"] = run => Write(run.Csv, Customers, new Subscription().History(run.Random, run.Episodes, run.MaxSteps ?? 36)),
        ["boyan"] = run => Write(run.Csv, Numbered, run.SwitchAfter is { } episodes
            ? new BoyanChain().Switching(run.Random, run.Episodes, episodes)
            : new BoyanChain().Transitions(run.Random, run.Episodes, run.MaxSteps)),
        ["tsitsiklis"] = run => Write(run.Csv, Numbered, new TsitsiklisChain().Transitions(run.Random, run.Episodes, run.MaxSteps ?? 100)),
        ["maze"] = run => Write(run.Csv, Pair("x", "y"), Moves, new Maze().Transitions(Maze.Behaviour, run.Random, run.Episodes, run.MaxSteps)),
        ["pendulum"] = run => Write(run.Csv, Pair("angle", "velocity"), Pushes, new Pendulum().Transitions(run.Random, run.Episodes, run.MaxSteps)),
        ["mountain-car"] = run =>
            Write(run.Csv, Pair("position", "velocity"), Pushes, new MountainCar().Transitions(run.Random, run.Episodes, run.MaxSteps ?? 1_000)),
        ["slippery-grid"] = run => Write(run.Csv, Named, Moves, new SlipperyGrid().Transitions(run.Random, run.Episodes, run.MaxSteps)),
    };

    public static Command Create(Terminal terminal)
    {
        var names = string.Join(", ", Environments.Keys);
        var environment = new Argument<string>("ENVIRONMENT") { Description = $"One of {names}." };
        var episodes = new Option<int?>("--episodes") { Description = "How many episodes, or customers. 100 by default.", HelpName = "N" };
        var seed = new Option<long>("--seed") { Description = "The same seed gives the same log. 0 by default.", HelpName = "S" };
        var maxSteps = new Option<int?>("--max-steps")
        {
            Description = "Truncates an episode of this length. By default 36 for subscription, 100 for tsitsiklis and 1000 for mountain-car.",
            HelpName = "N",
        };
        var switchAfter = new Option<int?>("--switch-after") { Description = "For boyan: the rewards grow tenfold after this many episodes.", HelpName = "N" };
        var command = new Command("simulate", "Writes a simulated log to standard output, as CSV.") { environment, episodes, seed, maxSteps, switchAfter };
        command.SetAction(parsed =>
        {
            var name = parsed.GetRequiredValue(environment);
            var write = Environments.GetValueOrDefault(name) ?? throw new UsageException($"Unknown environment {SafeText.Quote(name)}. Choose from {names}.");
            var request = new Request(
                new(terminal.Output), RandomSource.FromSeed(parsed.GetValue(seed)),
                parsed.Count(episodes) ?? 100, parsed.Count(maxSteps), parsed.Count(switchAfter));
            if (request.SwitchAfter is not null && (write != Environments["boyan"] || request.MaxSteps is not null))
            {
                throw new UsageException("--switch-after is only for boyan, and without --max-steps.");
            }

            write(request);
        });
        return command;
    }

    private static Columns<double[]> Pair(string first, string second) => new([first, second], (csv, state) => csv.Number(state[0]).Number(state[1]));

    private static void Write<TObservation>(CsvWriter csv, Columns<TObservation> state, IEnumerable<Transition<TObservation>> log) =>
        Write(csv, state, new Columns<int>([], (_, _) => { }), log.Select(t => new Transition<TObservation, int>(t.State, 0, t.Reward, t.NextState, t.Ending)));

    private static void Write<TObservation, TAction>(
        CsvWriter csv, Columns<TObservation> state, Columns<TAction> action, IEnumerable<Transition<TObservation, TAction>> log)
    {
        csv.Row(["episode", .. state.Names, .. action.Names, "reward", .. state.NextNames, .. action.NextNames, "terminated", "truncated"]);
        var episode = 1L;
        foreach (var transition in log)
        {
            state.Write(csv.Number(episode), transition.State);
            action.Write(csv, transition.Action);
            state.Write(csv.Number(transition.Reward), transition.NextState);
            if (transition.HasNextAction)
            {
                action.Write(csv, transition.NextAction!);
            }
            else
            {
                Array.ForEach(action.Names, _ => csv.Text(""));
            }

            csv.Number(transition.Ending == Ending.Terminated ? 1 : 0).Number(transition.Ending == Ending.Truncated ? 1 : 0).EndRow();
            episode += transition.EndsEpisode ? 1 : 0;
        }
    }

    private sealed record Request(CsvWriter Csv, RandomSource Random, int Episodes, int? MaxSteps, int? SwitchAfter);

    private sealed record Columns<T>(string[] Names, Action<CsvWriter, T> Write)
    {
        public IEnumerable<string> NextNames => Names.Select(name => $"next_{name}");
    }
}
