using System.Runtime.CompilerServices;

namespace Ktd.Functional;

/// <summary>The numbers in one step's Bellman equation, checked, with the learner's settings where the step has none of its own.</summary>
/// <param name="Reward">What the step earned.</param>
/// <param name="Discount">The weight of the next value: 0 after termination.</param>
/// <param name="Weight">How many such steps this one stands for.</param>
/// <param name="Variance">The noise variance, divided by the weight.</param>
/// <param name="HasOwnVariance">Whether the noise variance was the step's, and so does not scale with the learner's.</param>
/// <param name="Ending">How the step left its episode.</param>
internal readonly record struct StepTerms(
    double Reward, double Discount, double Weight, double Variance, bool HasOwnVariance, Ending Ending)
{
    public bool EndsEpisode => Ending != Ending.Continuing;

    public static StepTerms Of<TNode>(in Transition<TNode> step, double discount, double noiseVariance) =>
        Of(step.Reward, step.Ending, step.Own, discount, noiseVariance);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static StepTerms Of(double reward, Ending ending, in OwnTerms own, double discount, double noiseVariance) =>
        own == default
            ? new(Require.Finite(reward, "reward"), ending.Discount(discount), 1, noiseVariance, false, ending)
            : WithOwn(reward, ending, own, discount, noiseVariance);

    /// <summary>The weight of a step's next value.</summary>
    public static double DiscountOf(Ending ending, in OwnTerms own, double discount)
    {
        var chosen = own.Discount.Value ?? discount;
        return chosen is >= 0 and <= 1 ? ending.Discount(chosen) : throw BadDiscount(chosen);
    }

    private static StepTerms WithOwn(double reward, Ending ending, in OwnTerms own, double discount, double noiseVariance)
    {
        var ownVariance = own.NoiseVariance.Value;
        var variance = Require.Variance(ownVariance ?? noiseVariance, "noise variance", ErrorKind.InvalidInput);
        var weight = Require.Variance(own.Weight.Value ?? 1, "transition's weight", ErrorKind.InvalidInput);
        var weighted = Require.Variance(variance / weight, "noise variance over the transition's weight", ErrorKind.InvalidInput);
        return new(Require.Finite(reward, "reward"), DiscountOf(ending, own, discount), weight, weighted, ownVariance is not null, ending);
    }

    private static KtdException BadDiscount(double value) => Fail.Input($"The transition's discount must lie in [0, 1], but is {value}.");
}
