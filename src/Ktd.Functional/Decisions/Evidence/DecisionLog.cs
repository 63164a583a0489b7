namespace Ktd.Functional;

/// <summary>One logged step, with its states and action by number.</summary>
/// <param name="State">Where it was taken.</param>
/// <param name="Action">What was done.</param>
/// <param name="Reward">What it earned.</param>
/// <param name="Discount">The weight of the next state's value.</param>
/// <param name="Next">Where it led; its own state if the discount is 0.</param>
/// <param name="Group">The independent part of the log that its outcome came from.</param>
internal readonly record struct Decision(int State, int Action, double Reward, double Discount, int Next, int Group)
{
    /// <summary>The reward, and the discounted value of the next state.</summary>
    public double Target(double[] values) => Reward + (Discount * values[Next]);
}

/// <summary>The first state of an episode, and the independent part of the log that it came from.</summary>
internal readonly record struct Start(int State, int Group);

/// <summary>A log with actions, held in memory with its states and actions numbered.</summary>
internal sealed class DecisionLog
{
    /// <param name="schema">The columns.</param>
    /// <param name="sample">Every step of the log.</param>
    /// <param name="starts">The states in which episodes start, if the steps are only blocks of long episodes.</param>
    public DecisionLog(Schema schema, Sample sample, Observation[]? starts = null)
    {
        Schema = schema;
        Sample = sample;
        Actions = Schema.InOrder(sample.Steps.Select(step => step.Action).Distinct());
        int[] groupOf = [.. sample.Groups.SelectMany((group, index) => Enumerable.Repeat(index, group.Count))];
        var numbers = new Dictionary<Observation, int>();
        Rows = Number(groupOf, numbers);
        Starts = starts is null
            ? [.. sample.Episodes.Select(episode => new Start(Rows[episode.Start].State, groupOf[episode.Start]))]
            : [.. starts.Select((state, index) => new Start(NumberOf(state, numbers), sample.Groups.Length + index))];
        GroupCount = sample.Groups.Length + (starts?.Length ?? 0);
        Table = new(numbers);

        StateCounts = new int[States.Length];
        foreach (var row in Rows)
        {
            StateCounts[row.State]++;
        }

        (ReturnRange, ReturnVariance) = SpreadOfReturns(sample);
    }

    public Schema Schema { get; }

    public Sample Sample { get; }

    /// <summary>The actions that were taken, in ascending order.</summary>
    public string[] Actions { get; }

    public Decision[] Rows { get; }

    public Start[] Starts { get; }

    public int GroupCount { get; }

    public StateRegions Table { get; }

    /// <summary>Each different state, with those in which a record was cut off.</summary>
    public Observation[] States => Table.States;

    /// <summary>How many rows were taken in each state.</summary>
    public int[] StateCounts { get; }

    /// <summary>The mean return, which stands in for the value of a state that nothing is known of.</summary>
    public double Level => Sample.MeanReturn;

    /// <summary>The least and the greatest return: what an untried action is taken to be able to lead to.</summary>
    public Bounds ReturnRange { get; }

    public double ReturnVariance { get; }

    /// <summary>Whether nothing that follows a step counts, as in a bandit problem.</summary>
    public bool IsOneStep => Array.TrueForAll(Rows, row => row.Discount == 0);

    /// <summary>Whether a log has too few episodes for them to be a sample of anything.</summary>
    public static bool IsUnbroken(Sample sample) => sample.Episodes.Length < 10 || sample.IsSeries;

    /// <summary>The steps, with the next states that were borrowed for those that had none.</summary>
    public IEnumerable<LoggedStep> CompleteSteps() =>
        Sample.Steps.Select((step, t) =>
            step.NextStateIsUnknown ? step with { NextState = States[Rows[t].Next], NextStateIsUnknown = false } : step);

    /// <summary>The chance that an episode starts in each state.</summary>
    public double[] StartChances()
    {
        var chances = new double[States.Length];
        foreach (var start in Starts)
        {
            chances[start.State] += 1.0 / Starts.Length;
        }

        return chances;
    }

    public double StartValue(double[] values) => Starts.Average(start => values[start.State]);

    /// <summary>Returns that never vary say nothing of what another action would bring, so their size stands in for their spread.</summary>
    private static (Bounds Range, double Variance) SpreadOfReturns(Sample sample)
    {
        var returns = sample.Returns.Zip(sample.Tails, (observed, tail) => observed + (tail * sample.MeanReturn));
        var range = new Bounds(returns.Min(), returns.Max());
        var size = sample.MeanReturn == 0 ? 1 : Math.Abs(sample.MeanReturn);
        var vary = range.Max - range.Min > 1e-9 * size;
        return vary ? (range, sample.ReturnVariance) : (new(range.Min - size, range.Max + size), size * size);
    }

    private static int NumberOf(Observation state, Dictionary<Observation, int> numbers) =>
        numbers.TryAdd(state, numbers.Count) ? numbers.Count - 1 : numbers[state];

    private Decision[] Number(int[] groupOf, Dictionary<Observation, int> numbers)
    {
        var steps = Sample.Steps;
        var actions = Actions.Index().ToDictionary(entry => entry.Item, entry => entry.Index);
        var borrowing = new Lazy<NextStateBorrowing>(() => new(steps));
        var rows = new Decision[steps.Length];
        for (var t = 0; t < rows.Length; t++)
        {
            ref readonly var step = ref steps[t];
            var discount = step.DiscountOr(Sample.Discount);
            var followsOn = t > 0 && !steps[t - 1].EndsEpisode && rows[t - 1].Discount > 0;
            var state = followsOn ? rows[t - 1].Next : NumberOf(step.State, numbers);

            // A log may round its two copies of a state differently, and the copy that has an action is the one to keep.
            var nextState = step.EndsEpisode ? step.NextState : steps[t + 1].State;
            var source = t;
            if (step.NextStateIsUnknown && discount > 0)
            {
                (nextState, source) = borrowing.Value.For(t);
            }

            var next = discount > 0 ? NumberOf(nextState, numbers) : state;
            rows[t] = new(state, actions[step.Action], step.Reward, discount, next, groupOf[source]);
        }

        return rows;
    }
}
