namespace Ktd.Functional;

/// <summary>All that defines an LSTD learner, besides how it reads its inputs.</summary>
/// <param name="Dimension">The number of features.</param>
/// <param name="Width">The most features of an observation that are not zero.</param>
/// <param name="Options">The discount, the prior and the noise.</param>
/// <param name="Lambda">The decay of the eligibility trace.</param>
internal sealed record LstdSettings(int Dimension, int Width, LstdOptions Options, double Lambda)
{
    /// <summary>Describes the target policy, for a learner of one.</summary>
    public Action<IDescription>? DescribeTarget { get; init; }

    /// <summary>Checks the settings, and gives the state that learning starts from.</summary>
    public LstdState Prior()
    {
        Options.Check();
        Require.Fraction(Lambda, "trace decay λ");
        return LstdState.Prior(Require.ParameterCount(Dimension, "matrix of LSTD"), Options.PriorVariance);
    }

    public void Describe(IDescription description)
    {
        description.Add("learner", "LSTD");
        DescribeTarget?.Invoke(description);
        Options.Describe(description);
        description.Add("lambda", Lambda);
    }
}

/// <summary>LSTD's engine keeps its settings and its reader, so that a summariser can sum the same rows.</summary>
internal sealed class LstdEngine<TInput>(LstdSettings settings, Func<RowReader<TInput>> createReader)
    : BaselineEngine<LstdState, TInput>(settings.Prior(), () => new LstdUpdate<TInput>(settings, createReader()), settings.Describe)
{
    public LstdSettings Settings => settings;

    public RowReader<TInput> CreateReader() => createReader();
}
