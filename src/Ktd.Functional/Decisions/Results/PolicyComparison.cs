using System.Collections.Immutable;

namespace Ktd.Functional;

/// <summary>An estimate with its 95% interval.</summary>
/// <param name="Value">The estimate.</param>
/// <param name="Lower">The interval's low end.</param>
/// <param name="Upper">Its high end.</param>
public readonly record struct IntervalEstimate(double Value, double Lower, double Upper);

/// <summary>How much a policy uses one action.</summary>
/// <param name="Action">The action.</param>
/// <param name="Logged">Its share of the log's rows.</param>
/// <param name="Share">Its share of the policy's visits.</param>
/// <param name="Unsupported">The share of the policy's visits that take it where the log hardly tried it.</param>
public readonly record struct ActionUse(string Action, double Logged, double Share, double Unsupported);

/// <summary>A place where a policy acts otherwise than the log did.</summary>
/// <param name="Where">The state or region, in words.</param>
/// <param name="Visits">Its share of the policy's visits.</param>
/// <param name="Action">What the policy does there most.</param>
/// <param name="Tries">How many of the log's rows there took that action.</param>
/// <param name="Rows">How many rows the log has there.</param>
/// <param name="LoggedAction">What the log did there most, or null if it never acted there.</param>
public readonly record struct Departure(string Where, double Visits, string Action, int Tries, int Rows, string? LoggedAction);

/// <summary>What a log shows of one policy.</summary>
public sealed class PolicyValue
{
    internal PolicyValue(
        string name,
        IntervalEstimate value,
        IntervalEstimate gain,
        IntervalEstimate? doublyRobust,
        ImmutableArray<ActionUse> actions,
        ImmutableArray<Departure> departures)
    {
        Name = name;
        Value = value;
        Gain = gain;
        DoublyRobust = doublyRobust;
        Actions = actions;
        Departures = departures;
    }

    /// <summary>The policy's name.</summary>
    public string Name { get; }

    /// <summary>Its expected return from the start of an episode.</summary>
    public IntervalEstimate Value { get; }

    /// <summary>How much more that is than the logged behaviour's.</summary>
    public IntervalEstimate Gain { get; }

    /// <summary>The value as the log's propensities correct it, if they were given.</summary>
    public IntervalEstimate? DoublyRobust { get; }

    /// <summary>The share of its visits that go to actions that the log tried fewer than five times there.</summary>
    public double Unsupported => Math.Min(Actions.Sum(use => use.Unsupported), 1);

    /// <summary>Each action that the log or the policy takes.</summary>
    public ImmutableArray<ActionUse> Actions { get; }

    /// <summary>Up to 16 places where it differs most from the log, by the visits that differ.</summary>
    public ImmutableArray<Departure> Departures { get; }
}

/// <summary>What a log shows of its own behaviour and of other policies.</summary>
public sealed class PolicyComparison
{
    internal PolicyComparison(
        IntervalEstimate logged, IEnumerable<PolicyValue> policies, IEnumerable<FitWarning> warnings, FeatureSpec features, Sample sample)
    {
        Logged = logged;
        Policies = [.. policies];
        Warnings = [.. warnings];
        Features = features;
        Steps = sample.Steps.Length;
        Episodes = sample.Episodes.Length;
    }

    /// <summary>The logged behaviour's expected return from the start of an episode.</summary>
    public IntervalEstimate Logged { get; }

    /// <summary>The policies, in the order in which they were given.</summary>
    public ImmutableArray<PolicyValue> Policies { get; }

    /// <summary>What bears on how far to trust the figures.</summary>
    public ImmutableArray<FitWarning> Warnings { get; }

    /// <summary>The features of a state that were given or picked.</summary>
    public FeatureSpec Features { get; }

    /// <summary>How many transitions the log has.</summary>
    public long Steps { get; }

    /// <summary>How many episodes they are in.</summary>
    public long Episodes { get; }
}
