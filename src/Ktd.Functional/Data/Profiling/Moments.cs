namespace Ktd.Functional;

/// <summary>The mean, squared deviations and range of one number column. The range includes the next states.</summary>
internal struct Moments()
{
    public double Min { get; private set; } = double.PositiveInfinity;

    public double Max { get; private set; } = double.NegativeInfinity;

    public double Mean { get; private set; }

    /// <summary>The sum of the squared deviations from the mean.</summary>
    public double Squares { get; private set; }

    /// <summary>Welford's update, where <paramref name="share"/> is the value's weight over the new total.</summary>
    public void Add(double value, double weight, double share)
    {
        var gap = value - Mean;
        Mean += gap * share;
        Squares += weight * gap * (value - Mean);
        Reach(value);
    }

    public void Add(Moments other, double weight, double otherWeight)
    {
        var gap = other.Mean - Mean;
        var share = otherWeight / (weight + otherWeight);
        Mean += gap * share;
        Squares = Squares + other.Squares + (gap * gap * weight * share);
        Min = Math.Min(Min, other.Min);
        Max = Math.Max(Max, other.Max);
    }

    /// <summary>Widens the range alone.</summary>
    public void Reach(double value)
    {
        Min = value < Min ? value : Min;
        Max = value > Max ? value : Max;
    }
}
