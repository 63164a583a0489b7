namespace Ktd.Functional;

/// <summary>One parameter for each different state.</summary>
internal sealed class TableFamily() : BasisFamily("tabular")
{
    public override bool IsTable => true;

    public override bool IsSparse => true;

    public override bool KeepsScalings => false;

    public override bool KeepsLevels => false;

    public override Basis Draw(FeatureSpec spec, LogProfile profile, int minCount)
    {
        var states = profile.Counts.States!;
        var table = profile.Memo.Of((states, minCount), () => StateTable.InOrder([.. states.AtLeast(minCount)]));
        return base.Draw(spec, profile, minCount) with { Table = table };
    }

    public override double Size(Basis basis) => basis.Table.Count;

    public override Features<Observation> Build(Basis basis)
    {
        var places = StateTable.PlacesOf(basis.Table.All);
        return Features.Sparse<Observation>(places.Count, 1, (state, indices, values) =>
        {
            values[0] = 1;
            return places.TryGetValue(new(state), out indices[0]) ? 1 : 0;
        });
    }

    public override IEnumerable<string> Names(Basis basis) => basis.Table.All.Select(state => state.ToString());

    /// <summary>States with numbers in them must repeat.</summary>
    public override Ladder Candidates(LogProfile profile)
    {
        if (profile.Counts.States is not { } states)
        {
            return Ladder.None;
        }

        var repeats = !states.IsOverflowing && states.Distinct <= profile.Counts.Weight / 2;
        return repeats || profile.Schema.NumberNames.Count == 0 ? new([With()], IsDense: false) : Ladder.None;
    }

    public override double PilotRank(Basis basis) => double.MaxValue;

    public override bool KeepsEveryValue(LogProfile profile) => profile.Counts.States?.Recur(profile.Counts.Weight) == true;

    public override int MinCountFor(LogCounts counts, int most) => counts.States!.CutoffFor(most);

    public override IEnumerable<string> Unknown(Basis basis, Observation state) =>
        Array.BinarySearch(basis.Table.All, state, Observation.Order) < 0 ? [$"The state '{state}'"] : [];

    public override int Missing(Basis basis, LogCounts counts, int minCount)
    {
        var places = StateTable.PlacesOf(basis.Table.All);
        return counts.States!.AtLeast(minCount).Count(state => !places.ContainsKey(new(state)));
    }

    public override bool IsCutShort(Basis basis, LogCounts counts) => counts.States!.IsOverflowing;

    public override (string Text, bool IsMinCount) Remedy(Basis basis, int limit, LogCounts counts) =>
        basis.Schema.NumberNames.Count > 0
            ? ("A table suits few distinct states: use linear or auto.", false)
            : (FormattableString.Invariant($"A minimum count of {counts.States!.CutoffFor(limit / basis.Blocks)} would fit."), true);
}
