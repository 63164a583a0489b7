using System.Collections.Immutable;

namespace Ktd.Functional;

/// <summary>Transitions with similar predictions.</summary>
/// <param name="Predicted">Their mean prediction.</param>
/// <param name="Realised">The mean return that followed them.</param>
/// <param name="StandardError">That of the difference between the two, allowing for correlation within episodes.</param>
/// <param name="Count">How many there are; an estimate, in a long log.</param>
public readonly record struct ReturnBin(double Predicted, double Realised, double StandardError, long Count);

/// <summary>The innovations r + γ·V(s′) − V(s) of one stretch of a log. A run of them on one side of zero shows a drift.</summary>
/// <param name="Step">The middle of the stretch, in transitions.</param>
/// <param name="MeanInnovation">Their mean.</param>
/// <param name="StandardError">That of the mean.</param>
public readonly record struct DriftPoint(long Step, double MeanInnovation, double StandardError);

/// <summary>A state of a log, and its value.</summary>
/// <param name="State">The state.</param>
/// <param name="Visits">How often it occurs; an estimate, in a long log.</param>
/// <param name="Prediction">What the model says of it.</param>
public readonly record struct StateValue(Observation State, long Visits, Prediction Prediction);

/// <summary>
/// A model's predictions beside the returns that followed. Where a record is cut off, the model's own value stands in for
/// the rest of the return: dropping those episodes would keep only the short ones.
/// </summary>
public sealed class Evaluation
{
    internal Evaluation()
    {
    }

    /// <summary>How many transitions were compared. Here and below, each counts as often as its weight says.</summary>
    public long Transitions { get; internal init; }

    /// <summary>How many of them have a return that was at least 95% observed.</summary>
    public long Complete { get; internal init; }

    /// <summary>
    /// The root mean square of return less prediction. It includes the returns' own noise, so it is never near zero where they are
    /// random.
    /// </summary>
    public double Error { get; internal init; }

    /// <summary>The same for <see cref="FittedModel.Constant"/>, which also knows only the logs that were fitted.</summary>
    public double ConstantError { get; internal init; }

    /// <summary>The mean of prediction less return.</summary>
    public double Bias { get; internal init; }

    /// <summary>1 − Error²/ConstantError²: above 0, the model beats the constant. It is 0 if the constant makes no error.</summary>
    public double Skill => ConstantError > 0 ? 1 - Math.Pow(Error / ConstantError, 2) : 0;

    /// <summary>The mean weight, in a return, of the model's own value. Far above 0, the figures flatter the model.</summary>
    public double BootstrappedShare { get; internal init; }

    /// <summary>Up to ten groups, by rising prediction.</summary>
    public ImmutableArray<ReturnBin> Bins { get; internal init; }

    /// <summary>Up to forty stretches, in order.</summary>
    public ImmutableArray<DriftPoint> Drift { get; internal init; }

    /// <summary>Up to fifty states by rising value: the commonest where states repeat, and otherwise an even spread.</summary>
    public ImmutableArray<StateValue> States { get; internal init; }

    /// <summary>What bears on reading the figures.</summary>
    public ImmutableArray<FitWarning> Warnings { get; internal init; }
}
