using System.Globalization;

namespace Ktd.Functional.Benchmarks;

/// <summary>The error and coverage of compare and improve, given only the discount, where the truth is known.</summary>
internal static class DecisionStudies
{
    private const string CompareHeader = "| Policy | Truth | Bias | Error | Coverage | Of the gain | Width | Unsupported | Disagrees |";
    private const string ImproveHeader = "| Log | Logged | True value (least) | Estimate | Lower bound holds | Gain claimed |";

    /// <summary><c>sepsis FOLDER [LOGS] [LARGE-LOGS]</c>: 40 logs of 5,000 episodes and 20 of 50,000 by default.</summary>
    public static void Sepsis(string[] args)
    {
        var problem = new IcuSepsis(args.FirstOrDefault() ?? throw new ArgumentException("Name the ICU-Sepsis folder."));
        var clinicians = problem.Policy("clinicians");
        var logged = problem.StartValue(clinicians);
        NamedPolicy[] policies = [.. "worse better optimal".Split(' ').Select(name => new NamedPolicy(name, problem.Policy(name)))];
        var comparisons = Repeat(Count(args, 1, 40), random =>
        {
            var (log, propensities) = problem.Sample(clinicians, 5000, random);
            return Decide.Compare(new() { Discount = 1, Propensities = propensities }, policies, log);
        });
        Console.WriteLine(CompareHeader);
        Report("ICU-Sepsis", comparisons, logged, [.. policies.Select(policy => problem.StartValue(policy.Policy))]);

        Console.WriteLine(ImproveHeader);
        foreach (var (episodes, logs) in new[] { (5000, Count(args, 1, 40)), (50_000, Count(args, 2, 20)) }.Where(size => size.Item2 > 0))
        {
            var results = Repeat(logs, random =>
            {
                var found = Decide.Improve(new() { Discount = 1 }, problem.Sample(clinicians, episodes, random).Log);
                return (found.Comparison.Policies[0], problem.StartValue(found.Policy.ToTarget()));
            });
            Report($"{episodes:N0} episodes", results, logged);
        }
    }

    /// <summary><c>compare [LOGS] [NAME]</c>: 200 logs of each process. A policy is given as by a column of the log.</summary>
    public static void Compare(string[] args)
    {
        Console.WriteLine(CompareHeader);
        foreach (var process in Named(DecisionProcesses.All, args))
        {
            var comparisons = Repeat(Count(args, 0, 200), random =>
            {
                var (steps, propensities) = process.Sample(random);
                var policies = process.Policies.Select(policy =>
                    NamedPolicy.FromExamples(policy.Name, steps.Select(step => (step.State, policy.Choose(step.State)))));
                var options = new DecisionOptions { Discount = process.Discount, Propensities = propensities };
                return Decide.Compare(options, policies, TransitionLog.Of(process.Columns, steps));
            });
            double[] truths = [.. process.Policies.Select(policy => process.Truth((state, _) => policy.Choose(state), 200_000))];
            Report(process.Name, comparisons, LoggedTruth(process), truths);
        }
    }

    /// <summary><c>improve [LOGS] [NAME]</c>: 20 logs of each process.</summary>
    public static void Improve(string[] args)
    {
        Console.WriteLine(ImproveHeader);
        foreach (var process in Named(DecisionProcesses.All, args))
        {
            var results = Repeat(Count(args, 0, 20), random =>
            {
                var found = ImproveOn(process, random);
                var learned = found.Policy.Learned;
                var truth = process.Truth((state, _) => learned.Support.Actions[learned.BestAction(state)], 20_000);
                return (found.Comparison.Policies[0], truth);
            });
            Report(process.Name, results, LoggedTruth(process));
        }
    }

    /// <summary><c>no-gain [LOGS] [NAME]</c>: 200 logs of each process whose actions are all equal.</summary>
    public static void NoGain(string[] args)
    {
        Console.WriteLine(ImproveHeader);
        foreach (var process in Named(DecisionProcesses.Equal, args))
        {
            var truth = LoggedTruth(process);
            Report(process.Name, Repeat(Count(args, 0, 200), random => (ImproveOn(process, random).Comparison.Policies[0], truth)), truth);
        }
    }

    private static Improvement ImproveOn(DecisionProcess process, Random random) =>
        Decide.Improve(new() { Discount = process.Discount }, TransitionLog.Of(process.Columns, process.Sample(random).Steps));

    private static double LoggedTruth(DecisionProcess process) =>
        process.Truth((state, random) => random.Pick(process.Behaviour(state)).Item, 200_000);

    private static IEnumerable<DecisionProcess> Named(DecisionProcess[] processes, string[] args) =>
        processes.Where(process => args.Length < 2 || args[1..].Any(part => process.Name.Contains(part, StringComparison.Ordinal)));

    private static int Count(string[] args, int place, int otherwise) =>
        place < args.Length ? int.Parse(args[place], CultureInfo.InvariantCulture) : otherwise;

    private static T[] Repeat<T>(int logs, Func<Random, T> trial) =>
        [.. Enumerable.Range(0, logs).Select(seed => trial(new SeededRandom(seed)))];

    private static void Report(string name, PolicyComparison[] comparisons, double logged, double[] truths)
    {
        string Warned(string part) => Share(comparisons, comparison => comparison.Warnings.Any(warning =>
            warning.Kind == WarningKind.Disagreement && warning.Message.Contains(part, StringComparison.Ordinal)));

        var usual = comparisons.CountBy(comparison => comparison.Features).MaxBy(entry => entry.Value).Key;
        var own = Array.ConvertAll(comparisons, comparison => comparison.Logged);
        Console.WriteLine($"| {name} ({usual}): logged | {Errors(own, logged)} | | {Width(own)} | | {Warned("own returns")} |");
        foreach (var (index, truth) in truths.Index())
        {
            var results = Array.ConvertAll(comparisons, comparison => comparison.Policies[index]);
            var values = Array.ConvertAll(results, result => result.Value);
            var gains = Share(results, result => Covers(result.Gain, truth - logged));
            var support = $"{results.Average(result => result.Unsupported):P1} | {Warned($"'{results[0].Name}'")}";
            Console.WriteLine($"| {results[0].Name} | {Errors(values, truth)} | {gains} | {Width(values)} | {support} |");
        }
    }

    private static void Report(string name, (PolicyValue Claim, double Truth)[] results, double logged)
    {
        var truth = $"{results.Average(result => result.Truth):G4} ({results.Min(result => result.Truth):G4})";
        var holds = Share(results, result => result.Claim.Value.Lower <= result.Truth);
        var claims = Share(results, result => result.Claim.Gain.Lower > 0);
        var estimate = results.Average(result => result.Claim.Value.Value);
        Console.WriteLine($"| {name} | {logged:G4} | {truth} | {estimate:G4} | {holds} | {claims} |");
    }

    private static string Errors(IntervalEstimate[] estimates, double truth)
    {
        var bias = estimates.Average(estimate => estimate.Value - truth);
        var error = Math.Sqrt(estimates.Average(estimate => Math.Pow(estimate.Value - truth, 2)));
        return $"{truth:G4} | {bias:G2} | {error:G3} | {Share(estimates, estimate => Covers(estimate, truth))}";
    }

    private static string Width(IntervalEstimate[] estimates) => $"{estimates.Average(estimate => estimate.Upper - estimate.Lower):G3}";

    private static bool Covers(IntervalEstimate estimate, double truth) => estimate.Lower <= truth && truth <= estimate.Upper;

    private static string Share<T>(T[] items, Func<T, bool> holds) => $"{100.0 * items.Count(holds) / items.Length:0.#}%";
}
