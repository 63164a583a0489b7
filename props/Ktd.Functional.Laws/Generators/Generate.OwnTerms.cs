using FsCheck;
using FsCheck.Fluent;

namespace Ktd.Functional.Laws;

public static partial class Generate
{
    internal static Arbitrary<double> Discounts => Elements([1, 0, 0.5, 0.9, 0.01]);

    /// <summary>These logs, in which a third of the transitions have a discount of their own, and a sixth a weight.</summary>
    public static Arbitrary<Transition<TObservation>[]> WithDiscounts<TObservation>(Arbitrary<Transition<TObservation>[]> logs)
    {
        static Gen<Transition<TObservation>> Vary(Transition<TObservation> step) =>
            from discount in Discounts.Generator
            from weight in Numbers(0.5, 4).Generator
            from die in Gen.Choose(1, 6)
            select step with { Discount = die <= 2 ? discount : null, Weight = die == 6 ? weight : null };

        return Arb.From(logs.Generator.SelectMany(log => Gen.CollectToArray(log.Select(Vary))), logs.Shrinker);
    }
}
