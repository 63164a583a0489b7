namespace Ktd.Functional;

/// <summary>What features need to know of one number column.</summary>
internal sealed record Scaling(double Mean, double Deviation, Bounds Range, Items<double> Knots);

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
    public int Blocks => Math.Max(Actions.Count, 1);

    /// <summary>The number of parameters, worked out without making them.</summary>
    public double Size => Blocks * Spec.Family switch
    {
        FeatureFamily.Raw => Schema.NumberNames.Count,
        FeatureFamily.Constant => 1,
        FeatureFamily.Tabular => Table.Count,
        FeatureFamily.Linear => 1 + Inputs,
        FeatureFamily.Poly => PolynomialSize(),
        FeatureFamily.Spline => 1 + Inputs + Scalings.All.Sum(scaling => (double)scaling.Knots.Count),
        FeatureFamily.Rbf => 1 + Math.Pow(Spec.Sizes[0], Scalings.Count) + Indicators,
        FeatureFamily.Fourier => Math.Pow(Spec.Sizes[0] + 1.0, Scalings.Count) + Indicators,
        FeatureFamily.Tiles => (Spec.Sizes[0] * Math.Pow(Spec.Sizes[1], Scalings.Count)) + Indicators,
        _ => Spec.Sizes.All.Prepend(Inputs).Zip(Spec.Sizes.All.Append(1), (fanIn, units) => (fanIn + 1.0) * units).Sum(),
    };

    public int Indicators => Levels.All.Sum(levels => levels.Count);

    public int Inputs => Scalings.Count + Indicators;

    public static Basis Of(FeatureSpec spec, Survey survey, int minCount)
    {
        var (schema, census, family) = (survey.Schema, survey.Census, spec.Family);
        if (family == FeatureFamily.Raw && schema.TextNames.Count > 0)
        {
            throw Fail.Input($"The features raw need numbers, but column '{schema.TextNames[0]}' is text. Use linear or tabular.");
        }

        if (family is FeatureFamily.Spline or FeatureFamily.Rbf or FeatureFamily.Fourier or FeatureFamily.Tiles && schema.NumberNames.Count == 0)
        {
            throw Fail.Input($"The features {spec} need a number column, but every state column is text. Use linear or tabular.");
        }

        var isScaled = family is not (FeatureFamily.Raw or FeatureFamily.Tabular or FeatureFamily.Constant);
        return new(
            spec,
            schema,
            isScaled
                ? census.Numbers.Select((moments, column) => ScalingOf(moments, survey, column, family == FeatureFamily.Spline ? spec.Sizes[0] : 0))
                    .ToArray()
                : [],
            family == FeatureFamily.Tabular
                ? []
                : census.Levels.Select(levels => new Items<string>([.. levels.AtLeast(minCount).Order(StringComparer.Ordinal)])).ToArray(),
            family == FeatureFamily.Tabular ? census.States!.AtLeast(minCount).Order(Observation.Order).ToArray() : [],
            Schema.InOrder(census.Actions.AtLeast(1)));
    }

    /// <summary>How many transitions can be summed in this many multiplications. Sparse features cost next to nothing.</summary>
    public double Affordable(double work) =>
        Spec.Family is FeatureFamily.Tabular or FeatureFamily.Tiles ? double.PositiveInfinity : work / Math.Pow(Size - (Blocks * Indicators) + 1, 2);

    /// <summary>Whether the log had more different states or text values than could be counted, so that some are left out.</summary>
    public bool IsCutShort(Census census) =>
        Spec.Family == FeatureFamily.Tabular
            ? census.States!.IsOverflowing
            : Spec.Family != FeatureFamily.Constant && Indicators > 0 && census.Levels.Any(levels => levels.IsOverflowing);

    /// <summary>Refuses a basis of more than <paramref name="limit"/> parameters, saying what would fit.</summary>
    public Basis Within(int limit, Census census)
    {
        if (Size < 1 || (Spec.Family == FeatureFamily.Mlp && Inputs == 0))
        {
            throw Fail.Input($"No state is seen as often as the minimum count, so the features {Spec} would be empty.");
        }

        var (over, actions) = (IsCutShort(census) ? "over " : "", Blocks > 1 ? $" for {Blocks} actions" : "");
        return Size <= limit
            ? this
            : throw Fail.Setting(
                $"The features {Spec} would have {over}{Size:G15} parameters{actions}, and at most {limit} fit. {Remedy(limit, census)}");
    }

    /// <summary>This table with more states.</summary>
    public Basis Including(IEnumerable<Observation> states) =>
        Spec.Family == FeatureFamily.Tabular ? this with { Table = Table.All.Union(states).Order(Observation.Order).ToArray() } : this;

    /// <summary>Where each parameter lies in a table that includes this one. The places rise.</summary>
    public int[] PlacesIn(Basis wider) =>
        [.. Enumerable.Range(0, Blocks).SelectMany(block =>
            Table.All.Select(state => (block * wider.Table.Count) + Array.BinarySearch(wider.Table.All, state, Observation.Order)))];

    /// <summary>The parts of a state that have no parameter, as phrases. A column in which no value has one is not in use.</summary>
    public IEnumerable<string> Unknown(Observation state) =>
        Spec.Family == FeatureFamily.Tabular
            ? Array.BinarySearch(Table.All, state, Observation.Order) < 0 ? [$"The state '{state}'"] : []
            : Enumerable.Range(0, Levels.Count)
                .Where(column => Levels[column].Count > 0 && Array.BinarySearch(Levels[column].All, state.TextCells[column], StringComparer.Ordinal) < 0)
                .Select(column => $"The value '{state.TextCells[column]}' of column '{Schema.TextNames[column]}'");

    private static Scaling ScalingOf(Moments moments, Survey survey, int column, int knots)
    {
        var deviation = Math.Sqrt(moments.Squares / survey.Census.Steps);
        var margin = moments.Max > moments.Min ? 0 : Math.Max(Math.Abs(moments.Max), 0.5);
        double[] sorted = knots == 0 ? [] : [.. survey.Sample.Steps.Select(step => step.State.NumberCells[column])];
        Array.Sort(sorted);
        knots = Math.Min(knots, sorted.Length + 1);
        double[] quantiles = [.. Enumerable.Range(0, knots).Select(k => sorted[(long)k * (sorted.Length - 1) / (knots - 1)]).Distinct()];

        // Two knots add nothing to the straight line.
        return new(
            moments.Mean, deviation > 1e-14 * Math.Abs(moments.Mean) ? deviation : 1,
            new(moments.Min - margin, moments.Max + margin), quantiles.Length > 2 ? quantiles : []);
    }

    /// <summary>For each k, the ways to pick values of k text columns, times the monomials of the remaining degree.</summary>
    private double PolynomialSize()
    {
        var degree = Spec.Sizes[0];
        double[] ways = [1, .. new double[degree]];
        foreach (var levels in Levels.All)
        {
            for (var k = degree; k > 0; k--)
            {
                ways[k] += ways[k - 1] * levels.Count;
            }
        }

        return ways.Select((count, k) => count * Enumerable.Range(1, degree - k).Aggregate(1.0, (monomials, i) => monomials * (Scalings.Count + i) / i))
            .Sum();
    }

    private string Remedy(int limit, Census census)
    {
        var room = limit / Blocks;
        if (Spec.Family == FeatureFamily.Tabular)
        {
            return Schema.NumberNames.Count > 0
                ? "A table suits few distinct states: use linear or auto."
                : FormattableString.Invariant($"A minimum count of {census.States!.CutoffFor(room)} would fit.");
        }

        if (1 + Inputs > room && Levels.Count > 0)
        {
            var widest = Enumerable.Range(0, Levels.Count).MaxBy(column => Levels[column].Count);
            var cutoff = census.Levels.Max(levels => levels.CutoffFor(Math.Max(room - 1 - Scalings.Count, 0) / Levels.Count));
            return FormattableString.Invariant(
                $"Column '{Schema.TextNames[widest]}' alone has {Levels[widest].Count} values: leave it out, or use linear with a minimum count of {cutoff}.");
        }

        var smaller = Spec.Sizes.Count == 0 || Spec.Family == FeatureFamily.Spline
            ? null
            : Enumerable.Range(2, Math.Min(Spec.Sizes.All[^1], limit)).Select(Spec.Resized)
                .TakeWhile(spec => (this with { Spec = spec }).Size <= limit).LastOrDefault();
        return smaller is not null ? $"{smaller} would fit." : 1 + Inputs <= room ? "linear would fit." : "Use fewer columns or actions.";
    }
}
