using System.Globalization;
using Ktd.Functional.Benchmarks;

CultureInfo.DefaultThreadCurrentCulture = CultureInfo.InvariantCulture;
var studies = new Dictionary<string, Action<string[]>>
{
    ["step"] = StepBenchmarks.Run,
    ["learners"] = LearnerBenchmarks.Run,
    ["summary"] = SummaryBenchmarks.Run,
    ["live"] = LiveStudy.Run,
    ["logs"] = LogScale.Run,
    ["table"] = TableScale.Run,
    ["sparse-coverage"] = SparseCoverage.Run,
    ["shuffled"] = ShuffledLogs.Run,
    ["cells"] = CellSpeed.Run,
    ["diagonal"] = DiagonalStudy.Run,
    ["interactions"] = Interactions.Run,
    ["grid"] = GridStudy.Run,
    ["coverage"] = Coverage.Run,
    ["last-rows"] = LastRowStudy.Run,
    ["sepsis"] = DecisionStudies.Sepsis,
    ["compare"] = DecisionStudies.Compare,
    ["improve"] = DecisionStudies.Improve,
    ["no-gain"] = DecisionStudies.NoGain,
};

if (!studies.TryGetValue(args.FirstOrDefault() ?? "step", out var study))
{
    Console.Error.WriteLine($"Unknown study '{args[0]}'. Choose from: {string.Join(", ", studies.Keys)}.");
    return 2;
}

study([.. args.Skip(1)]);
return 0;
