using Ktd.Functional;
using Ktd.Functional.Environments;

namespace Examples;

/// <summary>KTD and XKTD over one pass of the Boyan chain, whose start is worth −24. Its random steps bias KTD.</summary>
internal static class CompareLearners
{
    public static void Run()
    {
        var chain = new BoyanChain();
        var options = new KtdOptions { Discount = 1, PriorVariance = 1000 };
        var (ktd, xktd) = (Learner.KtdV(chain.Features, options), Learner.XktdV(chain.Features, options));

        var log = chain.Transitions(RandomSource.FromSeed(1));
        foreach (var (first, second) in ktd.Zip(xktd).Scan(log, every: 2000).Take(3))
        {
            Console.WriteLine($"After {first.Steps}: KTD {ktd.Value(first, 12):F1}, XKTD {xktd.Value(second, 12):F1}");
        }
    }
}
