using Ktd.Functional;

namespace Examples;

/// <summary>Of two trials, one went on to pay 60 and one left. What is a trial worth?</summary>
internal static class ValueALog
{
    public static void Run()
    {
        Transition<string>[] stayed = [new("trial", 0, "paid"), new("paid", 60, "gone", Ending.Terminated)];
        Transition<string>[] left = [new("trial", 0, "gone", Ending.Terminated)];

        var learner = Learner.XktdV(Features.Tabular(["trial", "paid"]), new() { Discount = 1, PriorVariance = 1e4 });
        var state = learner.Fold([.. stayed, .. left]);
        Console.WriteLine($"A trial is worth {learner.Value(state, "trial"):F1}");
    }
}
