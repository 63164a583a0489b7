namespace Ktd.Functional;

/// <summary>
/// The squared errors of predicted returns, summed within independent groups. A return is the value plus noise, so what predicts
/// unseen returns best also comes nearest to the values.
/// </summary>
/// <param name="copies">How many independent copies each group stands for.</param>
internal sealed class SquaredErrors(double[] copies)
{
    private readonly double[] byGroup = new double[copies.Length];
    private double weight;

    /// <summary>Errors that are all in one group.</summary>
    public SquaredErrors()
        : this([1])
    {
    }

    /// <summary>Their weighted sum, which is infinite if a fit failed.</summary>
    public double Loss => LossFrom(0);

    public double RootMeanSquare => Math.Sqrt(Loss / weight);

    /// <summary><see cref="Loss"/> over the groups from this one on.</summary>
    public double LossFrom(int group) => byGroup.Skip(group).Sum() is var sum && double.IsFinite(sum) ? sum : double.PositiveInfinity;

    public void Add(double error, double errorWeight, int group = 0)
    {
        byGroup[group] += errorWeight * error * error;
        weight += errorWeight;
    }

    public void Add(SquaredErrors other)
    {
        Elimination.AddMultiple(other.byGroup, 1, byGroup);
        weight += other.weight;
    }

    /// <summary>Records a fit that gave no predictions.</summary>
    public void AddFailure() => Add(double.PositiveInfinity, 1, byGroup.Length - 1);

    /// <summary>How much less this loss is than the other, with the standard error of that from the paired groups.</summary>
    public (double Gain, double StandardError) GainOver(SquaredErrors other)
    {
        var groups = byGroup.Select((mine, group) => (Gain: other.byGroup[group] - mine, Copies: copies[group]))
            .Where(group => group.Gain != 0).ToList();
        var count = groups.Sum(group => group.Copies);
        var mean = groups.Sum(group => group.Gain) / count;
        var squares = groups.Sum(group => Math.Pow(group.Gain - (group.Copies * mean), 2) / group.Copies);
        return (other.Loss - Loss, Math.Sqrt(squares * count / Math.Max(count - 1, 1)));
    }
}
