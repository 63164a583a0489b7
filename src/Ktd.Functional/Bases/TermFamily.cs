namespace Ktd.Functional;

/// <summary>Terms that are selected from the log. Its size, if it has one, is how many steps the targets look ahead.</summary>
internal sealed class TermFamily() : BasisFamily("terms", "N")
{
    /// <summary>Grids cover one or two columns well, and a table covers few states.</summary>
    private const int FewestColumns = 3;
    private const int FewestStates = 200;

    public override string Usage => "terms[:N]";

    public override bool IsSelected => true;

    public override bool IsLocal => true;

    public override bool HasParameterPerValue => false;

    /// <summary>Whether selecting terms could find something in this sample that plainer features would miss.</summary>
    public static bool Suits(Schema schema, Sample sample) =>
        schema.Columns.Count >= FewestColumns && sample.Steps.Select(step => step.State).Distinct().Skip(FewestStates).Any();

    /// <summary>The scalings and text values that terms are made of, with the constant as the only term and no actions.</summary>
    public static Basis Columns(LogProfile profile, int minCount) =>
        Basis.Of(FeatureSpec.Linear, profile, minCount) with { Spec = FeatureSpec.Terms(), Terms = TermSet.Constant, Actions = default };

    /// <summary>The basis with terms that are selected afresh from its columns, on other transitions.</summary>
    public static Basis Reselected(Basis basis, Sample sample)
    {
        var selector = new TermSelector(basis with { Actions = default }, sample);
        var onReturns = selector.OnReturns();
        return basis with { Terms = (basis.Spec.Sizes.All is [var steps] ? selector.LookingAhead(steps, onReturns) : onReturns).Terms };
    }

    public override Basis Draw(FeatureSpec spec, LogProfile profile, int minCount)
    {
        var basis = base.Draw(spec, profile, minCount);
        var terms = Selected(spec, profile, minCount).Terms;

        // A text column that no term reads is not in use, so that a new value in it is no cause for doubt.
        var levels = basis.Levels.All.Select((values, text) => terms.Reads(Inputs.Of(basis).Text(text)) ? values : default);
        return basis with { Terms = terms, Levels = levels.ToArray() };
    }

    public override double Size(Basis basis) => basis.Terms!.Terms.Count;

    public override double DenseSize(Basis basis) => Size(basis);

    /// <summary>Each factor has cost a column and a knot.</summary>
    public override double Complexity(Basis basis) =>
        basis.Terms!.Terms.All.Sum(term => 1 + (2 * term.Factors.Length)) + basis.Terms.Score.All.Count(weight => weight != 0);

    public override Features<Observation> Build(Basis basis) => basis.Terms!.ToFeatures(basis);

    public override IEnumerable<string> Names(Basis basis) => basis.Terms!.Terms.All.Select(new TermWords(basis).Name);

    public override Ladder Candidates(LogProfile profile)
    {
        var hasLongEpisodes = profile.Sample.Steps.Length > 1.5 * profile.Sample.Episodes.Length;
        FeatureSpec[] specs = hasLongEpisodes ? [With(), With(2)] : [With()];
        return Suits(profile.Schema, profile.Sample) ? new(specs, IsDense: true) : Ladder.None;
    }

    /// <summary>What the terms miss shows in how selections on other episodes differ from them.</summary>
    public override IEnumerable<FeatureSpec> Richer(Basis basis) => [];

    public override IEnumerable<FeatureSpec> Smaller(FeatureSpec spec, int limit) => [];

    /// <summary>Above any grid or polynomial, none of which can reach far into many columns.</summary>
    public override double PilotRank(Basis basis) => 100;

    public override bool IsWellFormed(Basis basis) => base.IsWellFormed(basis) && basis.Terms?.Fits(basis) == true;

    protected override bool Takes(int count) => count <= 1;

    protected override void Check(int[] sizes) => Array.ForEach(sizes, steps => Require.AtLeast(steps, 1, "number of steps to look ahead"));

    private static TermSelector.Result Selected(FeatureSpec spec, LogProfile profile, int minCount) =>
        profile.Memo.Of((profile.Sample.Steps, spec, minCount), () =>
        {
            var start = spec.Sizes.Count == 0 ? null : Selected(FeatureSpec.Terms(), profile, minCount);
            var selector = new TermSelector(Columns(profile, minCount), profile.Sample);
            return start is null ? selector.OnReturns() : selector.LookingAhead(spec.Sizes[0], start);
        });
}
