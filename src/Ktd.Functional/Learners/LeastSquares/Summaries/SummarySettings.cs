namespace Ktd.Functional;

/// <summary>Which sums a summary holds. The numbers are part of the snapshot format.</summary>
internal enum SummaryMethod : byte
{
    Ktd = 0,
    Xktd = 1,
    Lstd = 2,
}

/// <summary>All that the sums depend on, besides the data and the features themselves. The prior is no part of it.</summary>
internal sealed record SummarySettings(
    SummaryMethod Method, bool HasActions, int Dimension, double Discount, double Lambda, double NoiseVariance)
{
    /// <summary>The side of the matrix of sums: the parameters, and then the reward.</summary>
    public int Size => Dimension + 1;

    public bool IsSymmetric => Method != SummaryMethod.Lstd;

    private string Name => (Method, HasActions) switch
    {
        (SummaryMethod.Lstd, false) => "LSTD",
        _ => Method.ToString().ToUpperInvariant() + (HasActions ? "-SARSA" : "-V"),
    };

    /// <summary>Whether the step after one with this discount needs nothing of it. XKTD always takes a noise variance from it.</summary>
    public bool ForgetsAfter(double discount) => discount * Lambda == 0 && Method != SummaryMethod.Xktd;

    public Accumulator CreateAccumulator(bool isSparse) =>
        Method == SummaryMethod.Lstd ? new LstdAccumulator(this, isSparse) : new KalmanAccumulator(this, isSparse);

    /// <summary>Refuses settings that differ, naming the first difference after the <paramref name="refusal"/>.</summary>
    public void RequireSame(SummarySettings other, string refusal)
    {
        if (Method != other.Method || HasActions != other.HasActions)
        {
            throw Fail.Setting($"{refusal}: one is for {Name} and the other for {other.Name}.");
        }

        if (Dimension != other.Dimension)
        {
            throw Fail.Dimension($"{refusal}: one has {Dimension} features and the other {other.Dimension}.");
        }

        RequireSame(Discount, other.Discount, "discount γ", refusal);
        RequireSame(Lambda, other.Lambda, "trace decay λ", refusal);
        RequireSame(NoiseVariance, other.NoiseVariance, "noise variance", refusal);
    }

    private static void RequireSame(double first, double second, string name, string refusal)
    {
        if (first != second)
        {
            throw Fail.Setting($"{refusal}: the {name} is {first} in one and {second} in the other.");
        }
    }
}
