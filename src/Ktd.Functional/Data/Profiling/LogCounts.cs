namespace Ktd.Functional;

/// <summary>What one pass over whole logs counts. A transition counts as often as its weight says, save in the numbers of rows.</summary>
internal sealed class LogCounts(Schema schema, ProfileSettings settings)
{
    private const int MaxActions = 1000;

    /// <summary>The most states that are counted once one looks like a measurement, and so is unlikely to recur.</summary>
    private const int MostMeasuredStates = 50_000;

    // Where the state is one text, its values are the states, and are counted only once.
    private readonly Frequencies<string>[] countedLevels =
        schema is { Columns.Count: 1, TextNames.Count: 1 } && settings.MostStates == Frequencies<string>.DefaultLimit
            ? []
            : [.. schema.TextNames.All.Select(_ => new Frequencies<string>())];

    private double lastWeight;

    public long Steps { get; private set; }

    /// <summary>The sum of the transitions' weights.</summary>
    public double Weight { get; private set; }

    public long Episodes { get; private set; }

    /// <summary>Whether any transition terminates or has a discount of its own below 1, so that returns are finite at γ = 1.</summary>
    public bool HasHorizon { get; private set; }

    /// <summary>The transitions that have an action but no next action, and need one.</summary>
    public long WithoutNextAction { get; private set; }

    /// <summary>Where the first transition starts.</summary>
    public Observation Start { get; private set; }

    /// <summary>Where the last transition leads, if it leaves its episode open.</summary>
    public Observation? OpenEnd { get; private set; }

    public Moments[] Numbers { get; } = [.. schema.NumberNames.All.Select(_ => new Moments())];

    /// <summary>The values of each text column. Read it only once the counting is done.</summary>
    public Frequencies<string>[] Levels =>
        field ??= countedLevels.Length < schema.TextNames.Count ? [States!.Map(state => state.TextCells[0])] : countedLevels;

    public Frequencies<string> Actions { get; } = new();

    /// <summary>The visits to each whole state, if they are counted.</summary>
    public Frequencies<Observation>? States { get; } = settings.MostStates > 0 ? new(settings.MostStates) : null;

    public void Add(in LoggedStep step)
    {
        var weight = lastWeight = step.Weight ?? 1;
        Weight += weight;
        if (++Steps == 1)
        {
            Start = step.State;
        }

        var numbers = step.State.NumberCells;
        var share = weight / Weight;
        for (var i = 0; i < numbers.Length; i++)
        {
            Numbers[i].Add(numbers[i], weight, share);
        }

        Visit(step.State);
        Episodes += OpenEnd is null ? 1 : 0;
        HasHorizon |= step.Ending == Ending.Terminated || step.Discount < 1;

        // Any other next state is counted when the following transition starts from it.
        OpenEnd = step.EndsEpisode ? null : step.NextState;
        if (step is { Ending: Ending.Truncated, NextStateIsUnknown: false })
        {
            Arrive(step.NextState);
        }

        if (settings.WithActions)
        {
            AddActions(step);
        }
    }

    /// <summary>Call after a log's last transition.</summary>
    public void Close()
    {
        if (OpenEnd is { } end)
        {
            Arrive(end);
        }
    }

    /// <summary>Takes in the counts of the log that comes next.</summary>
    public void Add(LogCounts other)
    {
        if (other.Steps == 0)
        {
            return;
        }

        for (var i = 0; i < Numbers.Length; i++)
        {
            Numbers[i].Add(other.Numbers[i], Weight, other.Weight);
        }

        for (var i = 0; i < countedLevels.Length; i++)
        {
            countedLevels[i].Add(other.countedLevels[i]);
        }

        Actions.Add(other.Actions);
        States?.Add(other.States!);
        Start = Steps == 0 ? other.Start : Start;
        Steps += other.Steps;
        Weight += other.Weight;
        Episodes += other.Episodes;
        HasHorizon |= other.HasHorizon;
        WithoutNextAction += other.WithoutNextAction;
        OpenEnd = other.OpenEnd;
    }

    /// <summary>Texts, and at most two whole numbers.</summary>
    private static bool LooksNamed(Observation state) =>
        state.NumberCells.Length <= 2 && Array.TrueForAll(state.NumberCells, double.IsInteger);

    private void AddActions(in LoggedStep step)
    {
        Actions.Add(step.Action);
        if (step.Ending != Ending.Terminated)
        {
            if (step.HasNextAction)
            {
                Actions.Add(step.NextAction!);
            }
            else
            {
                WithoutNextAction++;
            }
        }

        if (Actions.Distinct > MaxActions)
        {
            const string Remedy = "Group them into fewer, or value states instead.";
            throw Fail.Input($"The log has more than {MaxActions} different actions, and each needs its own parameters. {Remedy}");
        }
    }

    private void Arrive(Observation next)
    {
        Visit(next);
        for (var i = 0; i < Numbers.Length; i++)
        {
            Numbers[i].Reach(next.NumberCells[i]);
        }
    }

    private void Visit(Observation state)
    {
        var texts = state.TextCells;
        for (var i = 0; i < countedLevels.Length; i++)
        {
            countedLevels[i].Add(texts[i], lastWeight);
        }

        if (States is { Distinct: >= MostMeasuredStates, IsOverflowing: false } && !settings.IsForTable && !LooksNamed(state))
        {
            States.LimitTo(MostMeasuredStates);
        }

        States?.Add(state, lastWeight);
    }
}
