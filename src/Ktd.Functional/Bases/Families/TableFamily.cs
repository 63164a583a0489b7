namespace Ktd.Functional;

/// <summary>One parameter for each different state.</summary>
internal sealed class TableFamily() : BasisFamily("tabular")
{
    public override bool IsTable => true;

    public override bool IsSparse => true;

    public override bool KeepsScalings => false;

    public override bool KeepsLevels => false;

    public override Basis Draw(FeatureSpec spec, Survey survey, int minCount) =>
        base.Draw(spec, survey, minCount) with { Table = survey.Census.States!.AtLeast(minCount).Order(Observation.Order).ToArray() };

    public override double Size(Basis basis) => basis.Table.Count;

    public override Features<Observation> Build(Basis basis)
    {
        var places = basis.Table.All.Index().ToDictionary(entry => entry.Item, entry => entry.Index);
        return Features.Sparse<Observation>(places.Count, 1, (state, indices, values) =>
        {
            values[0] = 1;
            return places.TryGetValue(state, out indices[0]) ? 1 : 0;
        });
    }

    public override IEnumerable<string> Names(Basis basis) => basis.Table.All.Select(state => state.ToString());

    /// <summary>States with numbers in them must repeat.</summary>
    public override Ladder Candidates(Survey survey)
    {
        if (survey.Census.States is not { } states)
        {
            return Ladder.None;
        }

        var repeats = !states.IsOverflowing && states.Distinct <= survey.Census.Steps / 2;
        return repeats || survey.Schema.NumberNames.Count == 0 ? new([With()], IsDense: false) : Ladder.None;
    }

    public override double PilotRank(Basis basis) => double.MaxValue;

    public override int MinCountFor(Census census, int most) => census.States!.CutoffFor(most);

    public override IEnumerable<string> Unknown(Basis basis, Observation state) =>
        Array.BinarySearch(basis.Table.All, state, Observation.Order) < 0 ? [$"The state '{state}'"] : [];

    public override int Missing(Basis basis, Census census, int minCount) =>
        census.States!.AtLeast(minCount).Except(basis.Table.All).Count();

    public override bool IsCutShort(Basis basis, Census census) => census.States!.IsOverflowing;

    public override string Remedy(Basis basis, int limit, Census census) =>
        basis.Schema.NumberNames.Count > 0
            ? "A table suits few distinct states: use linear or auto."
            : FormattableString.Invariant($"A minimum count of {census.States!.CutoffFor(limit / basis.Blocks)} would fit.");
}
