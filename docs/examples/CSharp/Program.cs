using Examples;

var examples = new Dictionary<string, Action>
{
    ["value-a-log"] = ValueALog.Run,
    ["control-online"] = ControlOnline.Run,
    ["compare-learners"] = CompareLearners.Run,
    ["check-a-model"] = CheckAModel.Run,
    ["three-steps"] = ThreeSteps.Run,
};

if (args is not [var name] || !examples.TryGetValue(name, out var run))
{
    Console.Error.WriteLine($"Name one example: {string.Join(", ", examples.Keys)}.");
    return 2;
}

run();
return 0;
