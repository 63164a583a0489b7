using System.Globalization;

namespace Ktd.Functional;

/// <summary>A family's candidates for the automatic search, from the smallest up.</summary>
/// <param name="Specs">The candidates.</param>
/// <param name="IsDense">Whether summing them costs the square of their size for each transition.</param>
internal sealed record Ladder(IReadOnlyList<FeatureSpec> Specs, bool IsDense)
{
    public static Ladder None { get; } = new([], IsDense: false);
}

/// <summary>
/// All that differs between kinds of features. To add one, derive from this class and list it in <see cref="All"/>: it needs only a
/// name, a size and its features. The defaults suit linear features of the scaled numbers and of the text values.
/// </summary>
/// <param name="name">Its name on the command line and in snapshots.</param>
/// <param name="sizes">How its sizes are written after the name, such as <c>TxN</c>; empty if it has none.</param>
internal abstract class BasisFamily(string name, string sizes = "")
{
    /// <summary>Every family, in the order in which the search tries them and messages list them.</summary>
    public static IReadOnlyList<BasisFamily> All { get; } =
    [
        new AutoFamily(),
        new RawFamily(),
        new ConstantFamily(),
        new LinearFamily(),
        new TableFamily(),
        new PooledFamily(),
        new PolynomialFamily(),
        new SplineFamily(),
        new RbfFamily(),
        new TermFamily(),
        new FourierFamily(),
        new TileFamily(),
        new HashedFamily(),
        new PerceptronFamily(),
    ];

    public string Name => name;

    public virtual string Usage => sizes.Length == 0 ? name : $"{name}:{sizes}";

    /// <summary>What stands between its sizes.</summary>
    public virtual char Separator => ',';

    /// <summary>Whether values are not linear in the parameters.</summary>
    public virtual bool IsNetwork => false;

    /// <summary>Whether each whole state has a parameter of its own.</summary>
    public virtual bool IsTable => false;

    /// <summary>Whether the features are centred and scaled well enough for one prior on all of them to mean anything.</summary>
    public virtual bool IsScaled => true;

    /// <summary>Whether any scaling spans the same functions, so that the start of a log of numbers tells all that is needed.</summary>
    public virtual bool ScalesFromHead => false;

    /// <summary>Whether the features, or those behind their intervals, may need the visits to each whole state.</summary>
    public virtual bool NeedsStateCounts => true;

    /// <summary>Whether the features cover only the range that their log had, and cannot follow values beyond it.</summary>
    public virtual bool IsLocal => false;

    /// <summary>Whether the features are chosen by looking at the returns, so that only other episodes can judge them.</summary>
    public virtual bool IsSelected => false;

    /// <summary>Whether only a few features are not zero in any state, however many there are.</summary>
    public virtual bool IsSparse => false;

    /// <summary>Whether a text value that has no parameter is as uncertain as a parameter that has no data.</summary>
    public virtual bool HasParameterPerValue => true;

    /// <summary>Whether its bases hold, and save, a scaling of each number column.</summary>
    public virtual bool KeepsScalings => true;

    /// <summary>Whether its bases hold, and save, the values of each text column.</summary>
    public virtual bool KeepsLevels => true;

    public static BasisFamily Of<TFamily>()
        where TFamily : BasisFamily => All.OfType<TFamily>().Single();

    /// <summary>The recipe with these sizes, which are checked.</summary>
    public FeatureSpec With(params int[] sizes)
    {
        Check(sizes);
        return new(this, sizes);
    }

    /// <summary>The recipe whose sizes are written so after the colon, or null if that is not how this family's are written.</summary>
    public FeatureSpec? Parse(string? text)
    {
        var parts = text?.Split(Separator) ?? [];
        var numbers = new int[parts.Length];
        for (var i = 0; i < parts.Length; i++)
        {
            if (!int.TryParse(parts[i], NumberStyles.Integer, CultureInfo.InvariantCulture, out numbers[i]))
            {
                return null;
            }
        }

        return Takes(numbers.Length) ? With(numbers) : null;
    }

    /// <summary>Takes from a log what the features need.</summary>
    public virtual Basis Draw(FeatureSpec spec, LogProfile profile, int minCount)
    {
        var counts = profile.Counts;
        Scaling[] scalings = KeepsScalings ? [.. counts.Numbers.Select(moments => Scaling.Of(moments, counts.Weight))] : [];
        Items<string>[] levels = KeepsLevels ? [.. counts.Levels.Select(values => Ascending(values.AtLeast(minCount)))] : [];
        return new(spec, profile.Schema, scalings, levels, Table: default, Schema.InOrder(counts.Actions.AtLeast(1)));
    }

    /// <summary>The number of parameters for one action, worked out without making them.</summary>
    public abstract double Size(Basis basis);

    /// <summary>How many of those parameters are not indicators of text values, which are nearly all zero in any state.</summary>
    public virtual double DenseSize(Basis basis) => Size(basis) - basis.Indicators;

    /// <summary>Whether these features, though sparse, overlap so much that dense sums are the faster way.</summary>
    public virtual bool SuitsDenseSums(Basis basis) => false;

    /// <summary>How many numbers are taken from the returns. Of bases that predict alike, the search takes the least complex.</summary>
    public virtual double Complexity(Basis basis) => basis.Size;

    /// <summary>The features of a state. A state or text value that has no parameter adds nothing.</summary>
    public abstract Features<Observation> Build(Basis basis);

    /// <summary>The value function, which is the features themselves unless it is a network.</summary>
    public virtual Model<Observation> BuildModel(Basis basis, long seed) => Build(basis);

    /// <summary>What each feature is called, in order.</summary>
    public virtual IEnumerable<string> Names(Basis basis) => Numbered(name, Size(basis));

    /// <summary>What the automatic search should try on this log.</summary>
    public virtual Ladder Candidates(LogProfile profile) => Ladder.None;

    /// <summary>Features that would show what these miss, the richest first. Intervals are made from them.</summary>
    public virtual IEnumerable<FeatureSpec> Richer(Basis basis) =>
        basis.Spec.Sizes.All is [.., var last] ? [basis.Spec.Resized((3 * last / 2) + 1), basis.Spec.Resized(last + 1)] : [];

    /// <summary>Smaller recipes to suggest when this one is too large, from the smallest up.</summary>
    public virtual IEnumerable<FeatureSpec> Smaller(FeatureSpec spec, int limit) =>
        spec.Sizes.All is [.., var last] ? Enumerable.Range(2, Math.Min(last, limit)).Select(spec.Resized) : [];

    /// <summary>How well the basis fills in cut-off returns, which takes up to about 60 features that let columns interact.</summary>
    public virtual double PilotRank(Basis basis) => Math.Min(basis.Size, 60);

    /// <summary>The least minimum count that leaves room for the text values among <paramref name="most"/> parameters.</summary>
    public virtual int MinCountFor(LogCounts counts, int most) =>
        counts.Levels.Select(levels => levels.CutoffFor(most / 2 / counts.Levels.Length)).DefaultIfEmpty(1).Max();

    /// <summary>Whether the search should give even the rarest states or text values of this log a parameter, in sparse sums.</summary>
    public virtual bool KeepsEveryValue(LogProfile profile) => false;

    /// <summary>The parts of a state that have no parameter, as phrases. A column in which no value has one is not in use.</summary>
    public virtual IEnumerable<string> Unknown(Basis basis, Observation state) =>
        from column in Enumerable.Range(0, basis.Levels.Count)
        let known = basis.Levels[column].All
        where known.Length > 0 && Array.BinarySearch(known, state.TextCells[column], StringComparer.Ordinal) < 0
        select $"The value '{state.TextCells[column]}' of column '{basis.Schema.TextNames[column]}'";

    /// <summary>How many of a log's states or text values are common enough for a parameter, but have none.</summary>
    public virtual int Missing(Basis basis, LogCounts counts, int minCount) =>
        basis.Levels.All.Zip(counts.Levels, (known, seen) => seen.AtLeast(minCount).Except(known.All).Count()).Sum();

    /// <summary>Whether the log had more different states or text values than could be counted, so that some are left out.</summary>
    public virtual bool IsCutShort(Basis basis, LogCounts counts) =>
        basis.Indicators > 0 && counts.Levels.Any(levels => levels.IsOverflowing);

    /// <summary>Whether the minimum count has left nothing to learn from.</summary>
    public virtual bool IsEmpty(Basis basis) => basis.Size < 1;

    /// <summary>What to do about more than <paramref name="limit"/> parameters, and whether that is a minimum count.</summary>
    public virtual (string Text, bool IsMinCount) Remedy(Basis basis, int limit, LogCounts counts)
    {
        var (room, levels) = (limit / basis.Blocks, basis.Levels);
        var linearFits = 1 + basis.Inputs <= room;
        if (!linearFits && levels.Count > 0)
        {
            var widest = Enumerable.Range(0, levels.Count).MaxBy(column => levels[column].Count);
            var roomPerColumn = Math.Max(room - 1 - basis.Scalings.Count, 0) / levels.Count;
            var cutoff = counts.Levels.Max(values => values.CutoffFor(roomPerColumn));
            var text = FormattableString.Invariant($"Column '{basis.Schema.TextNames[widest]}' alone has {levels[widest].Count} values: ")
                + FormattableString.Invariant($"leave it out, or use linear with a minimum count of {cutoff}.");
            return (text, IsMinCount: true);
        }

        if (Smaller(basis.Spec, limit).TakeWhile(spec => (basis with { Spec = spec }).Size <= limit).LastOrDefault() is { } smaller)
        {
            return ($"{smaller} would fit.", IsMinCount: false);
        }

        return (linearFits ? "linear would fit." : "Use fewer columns or actions.", IsMinCount: false);
    }

    /// <summary>Whether a basis that was read from a snapshot has the parts that this family needs.</summary>
    public virtual bool IsWellFormed(Basis basis) =>
        basis.Scalings.Count == (KeepsScalings ? basis.Schema.NumberNames.Count : 0)
        && basis.Levels.Count == (KeepsLevels ? basis.Schema.TextNames.Count : 0);

    protected static IEnumerable<string> Numbered(string noun, double count) =>
        Enumerable.Range(0, (int)count).Select(i => FormattableString.Invariant($"{noun} {i}"));

    protected static void RequireNumbers(FeatureSpec spec, Schema schema)
    {
        if (schema.NumberNames.Count == 0)
        {
            throw Fail.Input($"The features {spec} need a number column, but every state column is text. Use linear or tabular.");
        }
    }

    /// <summary>Whether a recipe can have this many sizes.</summary>
    protected virtual bool Takes(int count) => count == (sizes.Length == 0 ? 0 : sizes.Split(Separator).Length);

    /// <summary>Refuses sizes that are out of range.</summary>
    protected virtual void Check(int[] sizes) => Array.ForEach(sizes, size => Require.AtLeast(size, 1, $"size of the features {name}"));

    protected Ladder DenseLadder(params int[] sizes) => new([.. sizes.Select(size => With(size))], IsDense: true);

    private static Items<string> Ascending(IEnumerable<string> values) => values.Order(StringComparer.Ordinal).ToArray();
}
