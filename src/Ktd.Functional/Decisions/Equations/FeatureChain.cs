namespace Ktd.Functional;

/// <summary>
/// A log's rows as the Bellman equations of a policy, over state features that have one block of parameters for each action. Values are
/// measured from the log's mean return. It holds scratch space, so it is not for sharing between threads.
/// </summary>
/// <param name="log">The log.</param>
/// <param name="features">The features of a state.</param>
/// <param name="policy">The chance of each action in each state. Without it, the chain is the log's own, and has one block.</param>
internal sealed class FeatureChain(DecisionLog log, Features<Observation> features, Chance[][]? policy)
{
    private static readonly Chance[] OneBlock = [new(0, 1)];

    private readonly int width = features.ParameterCount;
    private readonly FeatureBuffer<Observation> hereBuffer = new(features);
    private readonly FeatureBuffer<Observation> nextBuffer = new(features);

    private int Blocks => policy is null ? 1 : log.Actions.Length;

    /// <summary>The features of a row's state, in the block of its action. They last until the next call.</summary>
    public FeatureVector Here(in Decision row) =>
        SharedEquations.InBlock(hereBuffer.Load(log.States[row.State]), policy is null ? 0 : row.Action, width);

    /// <summary>LSTD's sums, in which each row is followed by the policy's expected next features.</summary>
    public SharedEquations Sum(double[]? weights = null)
    {
        var equations = new SharedEquations(Blocks, width);
        for (var t = 0; t < log.Rows.Length; t++)
        {
            var row = log.Rows[t];
            var weight = weights?[t] ?? 1;
            if (weight == 0)
            {
                continue;
            }

            var here = Here(row);
            equations.Observe(here, row.Reward - ((1 - row.Discount) * log.Level), weight);
            if (row.Discount > 0)
            {
                var next = nextBuffer.Load(log.States[row.Next]);
                foreach (var (action, probability) in ChancesIn(row.Next))
                {
                    equations.AddProduct(here, SharedEquations.InBlock(next, action, width), -weight * row.Discount * probability);
                }
            }
        }

        return equations;
    }

    /// <summary>Adds a multiple of the features that the policy expects in a state to a vector.</summary>
    public void AddExpected(int state, double weight, Span<double> sum)
    {
        var vector = nextBuffer.Load(log.States[state]);
        foreach (var (action, probability) in ChancesIn(state))
        {
            SharedEquations.InBlock(vector, action, width).AddTo(sum, weight * probability);
        }
    }

    /// <summary>The policy's value of each state.</summary>
    public double[] Values(double[] parameters)
    {
        var values = new double[log.States.Length];
        for (var state = 0; state < values.Length; state++)
        {
            var vector = nextBuffer.Load(log.States[state]);
            values[state] = log.Level;
            foreach (var (action, probability) in ChancesIn(state))
            {
                values[state] += probability * SharedEquations.InBlock(vector, action, width).Dot(parameters);
            }
        }

        return values;
    }

    /// <summary>The share of a change in a row's reward that the fit takes up, for a weight of 1: (φ − γφ′)ᵀA⁻¹φ.</summary>
    public double Leverage(in Decision row, double[][] inverse)
    {
        var here = Here(row);
        var leverage = Between(here, inverse, here);
        if (row.Discount > 0)
        {
            var next = nextBuffer.Load(log.States[row.Next]);
            foreach (var (action, probability) in ChancesIn(row.Next))
            {
                leverage -= row.Discount * probability * Between(SharedEquations.InBlock(next, action, width), inverse, here);
            }
        }

        return leverage;
    }

    private static double Between(in FeatureVector left, double[][] matrix, in FeatureVector right)
    {
        var sum = 0.0;
        for (var k = 0; k < left.Values.Length; k++)
        {
            sum += left.Values[k] * right.Dot(matrix[left.IndexOf(k)]);
        }

        return sum;
    }

    private Chance[] ChancesIn(int state) => policy?[state] ?? OneBlock;
}
