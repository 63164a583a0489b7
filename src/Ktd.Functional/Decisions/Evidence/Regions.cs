namespace Ktd.Functional;

/// <summary>A division of the states into regions, within each of which the log chose its actions in one way.</summary>
internal abstract record Regions
{
    public const int None = -1;

    public abstract int Count { get; }

    /// <summary>The region of a state, or <see cref="None"/>.</summary>
    public abstract int Of(Observation state);

    /// <summary>A region in words, such as <c>plan = pro, seats > 2</c>.</summary>
    public abstract string Describe(int region, Schema schema);
}

/// <summary>One region for each different state.</summary>
internal sealed record StateRegions : Regions
{
    private readonly Dictionary<Observation, int> numbers;

    /// <summary>Numbers the different states as they come.</summary>
    public StateRegions(IEnumerable<Observation> states)
        : this(states.Distinct().Index().ToDictionary(entry => entry.Item, entry => entry.Index))
    {
    }

    /// <summary>Takes over the numbers of the states, which run from 0.</summary>
    public StateRegions(Dictionary<Observation, int> numbers)
    {
        this.numbers = numbers;
        States = new Observation[numbers.Count];
        foreach (var (state, number) in numbers)
        {
            States[number] = state;
        }
    }

    public Observation[] States { get; }

    public override int Count => States.Length;

    public override int Of(Observation state) => numbers.GetValueOrDefault(state, None);

    public override string Describe(int region, Schema schema)
    {
        var state = States[region];
        var texts = schema.TextNames.All.Zip(state.TextCells, (name, text) => $"{name} = {text}");
        var numberCells = schema.NumberNames.All.Zip(state.NumberCells, (name, x) => FormattableString.Invariant($"{name} = {x}"));
        return string.Join(", ", texts.Concat(numberCells));
    }

    public bool Equals(StateRegions? other) => other is not null && States.AsSpan().SequenceEqual(other.States);

    public override int GetHashCode() => Count;
}
