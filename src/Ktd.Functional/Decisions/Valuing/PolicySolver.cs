namespace Ktd.Functional;

/// <summary>A policy's Bellman equations, solved.</summary>
/// <param name="Features">The features of a state in them.</param>
/// <param name="Values">The value of each state.</param>
/// <param name="Rows">What each row of the log adds to them.</param>
/// <param name="Unknown">The states that the equations say nothing of, if there can be any.</param>
internal sealed record PolicySolution(FeatureSpec Features, double[] Values, RowEffect[] Rows, bool[]? Unknown = null);

/// <summary>What one row does to a policy's start value. The default is a row that the policy does not use.</summary>
/// <param name="Visits">The policy's expected discounted visits that the row stands for: the start value's slope in its reward.</param>
/// <param name="Error">Its temporal difference.</param>
/// <param name="Leverage">The share of its noise that the fit took up, and that its error therefore does not show.</param>
internal readonly record struct RowEffect(double Visits, double Error, double Leverage);

/// <summary>Solves for the values of policies on one log.</summary>
internal abstract class PolicySolver(DecisionLog log, Support support)
{
    public DecisionLog Log => log;

    public Support Support => support;

    /// <summary>The region of each of the log's states.</summary>
    public int[] RegionOf { get; } = Array.ConvertAll(log.States, support.Regions.Of);

    /// <summary>The values of the logged behaviour.</summary>
    public abstract PolicySolution SolveLogged();

    /// <summary>The values of a policy that keeps to actions that were tried.</summary>
    public abstract PolicySolution Solve(Chance[][] policy);

    /// <summary>The states from which the rows that a policy uses never end, if that can be told.</summary>
    public virtual bool[]? Trapped(Chance[][] policy) => null;

    public static double ProbabilityOf(int action, Chance[] chances)
    {
        var probability = 0.0;
        foreach (var chance in chances)
        {
            probability += chance.Action == action ? chance.Probability : 0;
        }

        return probability;
    }

    protected static KtdException Endless() =>
        Fail.Input($"By all that the log shows, some episodes never end, so at γ = 1 they have no value. Use a discount below 1.");

    /// <summary>The policy's probability of each row's action, shared among the rows that tried the action in that region.</summary>
    protected double[] RowChances(Chance[][] policy) =>
        Array.ConvertAll(log.Rows, row => ProbabilityOf(row.Action, policy[row.State]) / TriesOf(row));

    protected int TriesOf(in Decision row) => support.Tries(RegionOf[row.State])[row.Action];
}
