namespace Ktd.Functional;

/// <summary>
/// The linear features, and then a table of how far each state lies from what they predict. The prior shrinks the table, so a rare
/// state leans on the states that share its columns' values, and a common one gets its own value.
/// </summary>
internal sealed class PooledFamily() : BasisFamily("pooled")
{
    public override bool IsTable => true;

    public override bool IsSparse => true;

    private static BasisFamily Linear => Of<LinearFamily>();

    private static BasisFamily Table => Of<TableFamily>();

    public override Basis Draw(FeatureSpec spec, LogProfile profile, int minCount) =>
        base.Draw(spec, profile, minCount) with { Table = Table.Draw(spec, profile, minCount).Table };

    public override double Size(Basis basis) => Linear.Size(basis) + Table.Size(basis);

    public override Features<Observation> Build(Basis basis) => Linear.Build(basis).Concat(Table.Build(basis));

    public override IEnumerable<string> Names(Basis basis) => Linear.Names(basis).Concat(Table.Names(basis));

    /// <summary>It is worth trying beside a table, if states have few visits each and several columns in common.</summary>
    public override Ladder Candidates(LogProfile profile)
    {
        var counts = profile.Counts;
        var hasTable = Table.Candidates(profile).Specs.Count > 0 && Table.KeepsEveryValue(profile)
            && profile.Schema.Columns.Count is > 1 and < Basis.MostNonZeros;

        // Where one column names the state, the linear features already hold the table.
        var isWorthTrying = hasTable && counts.States!.Distinct is >= 50 and var states && states * 200 > counts.Weight
            && counts.Levels.All(levels => levels.Distinct < states);
        return isWorthTrying ? new([With()], IsDense: false) : Ladder.None;
    }

    public override bool KeepsEveryValue(LogProfile profile) => Table.KeepsEveryValue(profile);

    public override int MinCountFor(LogCounts counts, int most) =>
        Math.Max(Table.MinCountFor(counts, most / 2), base.MinCountFor(counts, most));

    public override IEnumerable<string> Unknown(Basis basis, Observation state) => Table.Unknown(basis, state);

    public override int Missing(Basis basis, LogCounts counts, int minCount) => Table.Missing(basis, counts, minCount);

    public override bool IsCutShort(Basis basis, LogCounts counts) => Table.IsCutShort(basis, counts);

    public override bool IsEmpty(Basis basis) => basis.Table.Count == 0;

    public override (string Text, bool IsMinCount) Remedy(Basis basis, int limit, LogCounts counts) =>
        Table.Remedy(basis, limit - (basis.Blocks * (int)Math.Min(Linear.Size(basis), limit / 2 / basis.Blocks)), counts);
}
