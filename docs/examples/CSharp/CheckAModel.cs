using Ktd.Functional;
using Ktd.Functional.Laws;

namespace Examples;

/// <summary>A value that levels off with the months of use: V = ceiling·tanh(pace·months). No gradient is needed.</summary>
internal static class CheckAModel
{
    public static void Run()
    {
        var model = Model.FromFunction<double>([1, 0.5], (theta, months) => theta[0] * Math.Tanh(theta[1] * months));
        var options = new KtdOptions { Discount = 1, Prior = Belief.Diagonal([1, 0.5], [4, 0.04]), NoiseVariance = 0.1 };

        var laws = ModelLaws.All(model, options, Generate.Numbers(0, 12));
        Law.Verify(laws);
        Console.WriteLine($"{laws.Count} laws hold");

        var log = Enumerable.Range(0, 600).Select(i => i % 12).Select(months =>
            new Transition<double>(months, 3 * Math.Tanh(0.3 * months), months, Ending.Terminated));
        var theta = Learner.KtdV(model, options).Fold(log).Belief.Mean;
        Console.WriteLine($"The ceiling is {theta[0]:F1} and the pace {theta[1]:F1}");
    }
}
