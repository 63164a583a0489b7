namespace Ktd.Functional;

/// <summary>Whose values an algorithm learns.</summary>
internal enum Target
{
    /// <summary>The logged behaviour's, of states.</summary>
    States,

    /// <summary>The logged behaviour's, of actions.</summary>
    LoggedActions,

    /// <summary>The best policy's, of actions.</summary>
    BestActions,
}

/// <summary>What a group of algorithms have in common.</summary>
/// <param name="StateType">The type of their state, which says how a model saves it.</param>
internal sealed record Method(Type StateType)
{
    public static Method Kalman { get; } = new(typeof(KalmanState)) { Tracks = true, TakesNetworks = true };

    public static Method GaussianProcess { get; } = new(typeof(KalmanState));

    public static Method FixedPoint { get; } = new(typeof(KalmanState)) { Tracks = true, HasMovingTargets = true };

    // These two hold several full matrices, unless the features are sparse.
    public static Method Lstd { get; } = new(typeof(LstdState)) { MaxParameters = 5000, SolvesSparse = true };

    public static Method Lspi { get; } = new(typeof(LspiState)) { KeepsTransitions = true, MaxParameters = 5000, SolvesSparse = true };

    public static Method Gradient { get; } = new(typeof(TdState))
    {
        TakesNetworks = true,
        HasLearningRate = true,
        HasMovingTargets = true,
        MaxParameters = ModelSize.Max,
    };

    /// <summary>Whether they take process noise.</summary>
    public bool Tracks { get; init; }

    /// <summary>Whether they step toward targets that they make from their own estimates.</summary>
    public bool HasMovingTargets { get; init; }

    /// <summary>Whether they need process noise, to forget the targets that they made early on.</summary>
    public bool MustForget => Tracks && HasMovingTargets;

    public bool TakesNetworks { get; init; }

    /// <summary>Whether they have a learning rate in place of a prior and a noise variance.</summary>
    public bool HasLearningRate { get; init; }

    /// <summary>Whether their state holds the features of every transition, which can then not be renumbered.</summary>
    public bool KeepsTransitions { get; init; }

    public int MaxParameters { get; init; } = Require.MaxParameters;

    /// <summary>Whether they need no matrix of p² numbers for sparse features.</summary>
    public bool SolvesSparse { get; init; }

    public int MaxParametersFor(Basis basis) => SolvesSparse && basis.IsSparse ? ModelSize.Max : MaxParameters;
}

/// <summary>All that fitting knows of a named algorithm.</summary>
/// <param name="Algorithm">Its name.</param>
/// <param name="Target">Whose values it learns.</param>
/// <param name="Method">What it shares with others.</param>
/// <param name="Create">Makes its learner.</param>
/// <param name="Lambda">Its default λ, if it has one to set.</param>
internal sealed record AlgorithmEntry(
    Algorithm Algorithm, Target Target, Method Method, Func<LearnerParts, LogLearner> Create, double? Lambda = null)
{
    /// <summary>The λ that it amounts to, if it has none to set.</summary>
    public double FixedLambda { get; init; }

    public string Name => Algorithm.Name();

    public bool UsesActions => Target != Target.States;

    public bool NeedsNextAction => Target == Target.LoggedActions;

    public bool Maximises => Target == Target.BestActions;
}
