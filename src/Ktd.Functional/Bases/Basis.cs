namespace Ktd.Functional;

/// <summary>A <see cref="FeatureSpec"/> with all that it takes from a log, and nothing else: equal bases give equal features.</summary>
/// <param name="Spec">The recipe.</param>
/// <param name="Schema">The columns.</param>
/// <param name="Scalings">One for each number column, or none.</param>
/// <param name="Levels">The values of each text column in ascending order, or none.</param>
/// <param name="Table">The states of a table in ascending order.</param>
/// <param name="Actions">The actions in ascending order, each of which has a block of parameters.</param>
internal sealed record Basis(
    FeatureSpec Spec, Schema Schema, Items<Scaling> Scalings, Items<Items<string>> Levels, Items<Observation> Table, Items<string> Actions)
{
    /// <summary>The most features of a state that are not zero, for a basis that is sparse only by its text values.</summary>
    public const int MostNonZeros = 64;

    /// <summary>The terms that were selected from the log, if the family has any.</summary>
    public TermSet? Terms { get; init; }

    public BasisFamily Family => Spec.Kind;

    public int Blocks => Math.Max(Actions.Count, 1);

    /// <summary>The number of parameters, worked out without making them.</summary>
    public double Size => Blocks * Family.Size(this);

    public int Indicators => Levels.All.Sum(levels => levels.Count);

    public int Inputs => Scalings.Count + Indicators;

    /// <summary>Whether only a few features are not zero in any state, as with many text values beside a few numbers.</summary>
    public bool IsSparse =>
        (Family.IsSparse && !Family.SuitsDenseSums(this))
        || (Family is { IsNetwork: false, IsSelected: false } && Indicators > 0 && Family.DenseSize(this) + Levels.Count <= MostNonZeros);

    /// <inheritdoc cref="BasisFamily.PilotRank"/>
    public double PilotRank => Family.PilotRank(this);

    public static Basis Of(FeatureSpec spec, LogProfile profile, int minCount) => spec.Kind.Draw(spec, profile, minCount);

    /// <summary>The candidates of each family that has any for this log.</summary>
    public static IEnumerable<Ladder> Ladders(LogProfile profile) =>
        BasisFamily.All.Select(family => family.Candidates(profile)).Where(ladder => ladder.Specs.Count > 0);

    public Model<Observation> ToModel(long seed) => Family.BuildModel(this, seed);

    public Features<Observation> ToFeatures() => Family.Build(this);

    /// <summary>The features of a state and an action. Without actions, the action is ignored.</summary>
    public Features<(Observation, string)> OverPairs(Features<Observation> features) =>
        Actions.Count > 0 ? features.PerAction(Actions.All).Pairs : features.Adapt<(Observation State, string)>(pair => pair.State);

    public IEnumerable<string> ParameterNames()
    {
        var names = Family.Names(this);
        return Actions.Count == 0 ? names : Actions.All.SelectMany(action => names.Select(name => $"{action}: {name}"));
    }

    /// <inheritdoc cref="BasisFamily.Richer"/>
    public IEnumerable<FeatureSpec> Richer() => Family.Richer(this);

    /// <inheritdoc cref="BasisFamily.Unknown"/>
    public IEnumerable<string> Unknown(Observation state) => Family.Unknown(this, state);

    /// <summary>How many parts of a state would have a parameter of their own, had they been seen.</summary>
    public int UnlearnedParts(Observation state) => Family.HasParameterPerValue ? Unknown(state).Count() : 0;

    /// <inheritdoc cref="BasisFamily.Missing"/>
    public int Missing(LogCounts counts, int minCount) => Family.Missing(this, counts, minCount);

    /// <inheritdoc cref="BasisFamily.IsCutShort"/>
    public bool IsCutShort(LogCounts counts) => Family.IsCutShort(this, counts);

    /// <summary>How many transitions can be summed in this many multiplications. Sparse features cost next to nothing.</summary>
    public double Affordable(double work) =>
        Family.IsSparse ? double.PositiveInfinity : work / Math.Pow((Blocks * Family.DenseSize(this)) + 1, 2);

    /// <summary>Refuses a basis of more than <paramref name="limit"/> parameters, saying what would fit.</summary>
    public Basis Within(int limit, LogCounts counts)
    {
        if (Family.IsEmpty(this))
        {
            throw new Refusal.MinCount().With(
                ErrorKind.InvalidInput, $"No state is seen as often as the minimum count, so the features {Spec} would be empty.");
        }

        if (Size <= limit)
        {
            return this;
        }

        var over = IsCutShort(counts) ? "over " : "";
        var actions = Blocks > 1 ? $" for {Blocks} actions" : "";
        var (remedy, isMinCount) = Family.Remedy(this, limit, counts);
        var size = FormattableString.Invariant($"{over}{Size:G15} parameters{actions}");
        var sparsely = IsSparse && Size <= ModelSize.Max ? " The algorithm lstd takes them all, without process noise." : "";
        var failure = Fail.Setting($"The features {Spec} would have {size}, and at most {limit} fit. {remedy}{sparsely}");
        throw isMinCount ? new Refusal.MinCount().With(failure.Kind, failure.Message) : failure;
    }

    /// <summary>Why a model with the other basis cannot join the first, which has this one. Tables may hold different states.</summary>
    public string? DifferenceFrom(Basis other) => other switch
    {
        _ when Schema != other.Schema => $"its state columns are [{other.Schema}], and model 1's are [{Schema}]",
        _ when Actions != other.Actions => "its actions differ from model 1's",
        _ when Terms != other.Terms => "its terms were selected from its own log, and differ from model 1's",
        _ when Scalings != other.Scalings => "its features were scaled to its own log, and differ from model 1's",
        _ when Levels != other.Levels => "its features have other text values than model 1's",
        _ => null,
    };

    /// <summary>This table with more states.</summary>
    public Basis Including(IEnumerable<Observation> states)
    {
        Observation[] added = Family.IsTable ? [.. states.Except(Table.All)] : [];
        return added.Length == 0 ? this : this with { Table = StateTable.InOrder([.. Table.All, .. added]) };
    }

    /// <summary>Where each parameter lies in a basis whose table includes this one's. A table comes last, and the places rise.</summary>
    public int[] PlacesIn(Basis wider)
    {
        var others = (int)Family.Size(this) - Table.Count;
        var index = StateTable.PlacesOf(wider.Table.All);
        int[] places = [.. Enumerable.Range(0, others), .. Table.All.Select(state => others + index[new(state)])];
        return [.. Enumerable.Range(0, Blocks).SelectMany(block => places.Select(place => (block * (others + wider.Table.Count)) + place))];
    }
}
