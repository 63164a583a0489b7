using static System.FormattableString;

namespace Ktd.Functional;

/// <summary>Puts a fit's settings, their reasons and the warnings of its search into words.</summary>
/// <param name="asked">The options that the user gave.</param>
/// <param name="selection">What was made of them.</param>
/// <param name="plan">The plan of the fit.</param>
internal sealed class ChoiceText(FitOptions asked, Selection selection, FitPlan plan)
{
    private readonly SortedDictionary<Setting, string> given = Flags.Of(asked);
    private readonly SortedDictionary<Setting, string> used = Flags.Of(plan.ToOptions());

    private Findings Findings => selection.Findings!;

    private int Sets => Findings.Trials.All.Count;

    private double Error => Flags.Round(Findings.Trials.Best.Errors.RootMeanSquare, 4);

    private double ConstantError => Flags.Round(Findings.Trials.Constant.Errors.RootMeanSquare, 4);

    private double Ridge => Findings.Trials.Best.Ridge;

    private string Errors => Invariant($"error {Error}, against {ConstantError} for a constant");

    private string Where =>
        (Findings.IsSeries ? "going forward in time" : "on held-out episodes")
        + (Findings.SampleLength is { } length ? Invariant($" in a sample of {length:N0} transitions") : "");

    /// <summary>Every setting, but for the defaults that switch something off.</summary>
    public IEnumerable<Choice> Choices()
    {
        foreach (var (setting, value) in used)
        {
            if (given.ContainsKey(setting))
            {
                yield return new(setting.Flag(), value, "given");
            }
            else if (selection.Reasons.TryGetValue(setting, out var reason))
            {
                yield return new(setting.Flag(), value, Text(reason));
            }
            else if ((setting, value) is not ((Setting.PriorMean or Setting.Eta or Setting.ProcessNoise, "0") or (Setting.MinCount, "1")))
            {
                yield return new(setting.Flag(), value, "the default");
            }
        }
    }

    /// <param name="size">The number of transitions in the logs.</param>
    public IEnumerable<FitWarning> Warnings(double size)
    {
        if (selection.Reasons.Values.Contains(Reason.TooLittleData) && size < AutoSearch.FewestToValidate)
        {
            yield return FitWarning.Of(
                WarningKind.LittleData,
                $"Auto needs {AutoSearch.FewestToValidate} transitions to test its settings,",
                $"and the log has {size:G6}, so it guessed them.");
        }

        if (selection.Findings is { Tracking: null, Trials: var (best, constant, _) } && (best.IsConstant || best.Loss >= constant.Loss))
        {
            yield return Checks.NoBetterThanConstant(Error, ConstantError, Where);
        }

        if (selection.Reasons.Values.Contains(Reason.BiasedAtGivenLambda))
        {
            yield return FitWarning.Of(
                WarningKind.StochasticTransitions,
                $"These settings call for XKTD, which random transitions bias at λ = {plan.Lambda}. Leave λ open to avoid that.");
        }

        // Process noise is refused where it cannot apply, so only a harmless 0 is left out.
        foreach (var setting in given.Keys.Except([.. used.Keys, Setting.Eta, Setting.ProcessNoise]))
        {
            yield return FitWarning.Of(
                WarningKind.Ignored,
                $"The algorithm {plan.Algorithm.Name} has no setting {setting.Flag()}, so {given[setting]} had no effect.");
        }
    }

    private string Text(Reason reason) => reason switch
    {
        Reason.TooLittleData => "a plain guess, as there is too little data to hold any out",
        Reason.LeastError => $"the least error {Where}",
        Reason.FitsWholeReturns => "it fits whole returns without bias",
        Reason.UnbiasedAtAnyLambda => "neither random transitions nor cut-off episodes bias it, at any λ",
        Reason.ForgetsWithoutBias => "it can forget, and random transitions do not bias it",
        Reason.ForgetsDespiteCuts => "it can forget, and cut-off episodes do not bias it",
        Reason.TakesAnyModel => "it takes any model, and random transitions do not bias it",
        Reason.BiasedAtGivenLambda => "it takes the given settings, though random transitions bias it at this λ",
        Reason.BestSet => Invariant($"the best of {Sets} sets {Where}: {Errors}"),
        Reason.SmallestAsGoodAsBest => Invariant($"the smallest of {Sets} sets to do about as well as the best {Where}: {Errors}"),
        Reason.NothingBeatsConstant when Sets == 2 => $"the one other set did not predict returns clearly better {Where}",
        Reason.NothingBeatsConstant => Invariant($"none of {Sets - 1} other sets predicted returns clearly better {Where}"),
        Reason.NothingCommonEnough => "no state occurs as often as the minimum count",
        Reason.NothingSmallEnough => "the log has too many different states or columns for any other set to be searched",
        Reason.BestWithForgetting => "the least error lately, going forward with forgetting",
        Reason.KeepsModelSmall => "rarer values get no parameter, to keep the model small",
        Reason.MeanReturn => "the mean return",
        Reason.UnbiasedOnlyAtOne => "XKTD is unbiased only at 1",
        Reason.ValuesDrift => Drift(Findings.Tracking!),
        Reason.BestRidge => Invariant($"the ratio of noise to prior variance that gave the least error {Where} is {Ridge}"),
        Reason.ConstantNeedsNoRidge => "a constant needs no shrinkage",
        Reason.SoonForgotten => "a weak prior, which is soon forgotten",
        Reason.BestOnLastFifth => "the least error on a held-out fifth of the log",
        Reason.UntestedReturnVariance => "the variance of the returns, untested, as there are too many features to search over",
        Reason.ReturnVariance => "the variance of the returns",
        Reason.ResidualVariance => "the mean square of the residuals",
        Reason.AboveRounding => "the least that rounding allows, as the residuals are smaller still",
        Reason.SetsRidge => "its ratio to the prior variance sets the shrinkage",
        Reason.OwnVariances => "the variance of the returns of any transitions that have none of their own, or else a typical one",
        _ => throw new ArgumentOutOfRangeException(nameof(reason), reason, null),
    };

    private static string Drift(Tracking tracking) =>
        Invariant($"the values drift: forgetting cut the squared error going forward by {tracking.Saving * 100:F0}%, ")
        + Invariant($"and a memory of about {Flags.Round(tracking.Memory, 2):N0} transitions did best lately");
}
