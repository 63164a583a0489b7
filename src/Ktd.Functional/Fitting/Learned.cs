namespace Ktd.Functional;

/// <summary>All that a <see cref="FittedModel"/> has taken from its logs.</summary>
/// <param name="Blueprint">The learner.</param>
/// <param name="State">Its state.</param>
/// <param name="Parameters">The state's θ, which LSPI would otherwise have to fit again at each load.</param>
/// <param name="Calibration">The sums behind the intervals.</param>
/// <param name="Ranges">The least and greatest value seen in each number column.</param>
/// <param name="Constant">The best constant.</param>
/// <param name="Steps">The number of transitions.</param>
/// <param name="Episodes">The number of episodes.</param>
/// <param name="OpenEnd">Where the last log stopped, if that was in mid-episode.</param>
internal sealed record Learned(
    Blueprint Blueprint, ISavable State, Items<double> Parameters, Calibration Calibration,
    Items<Bounds> Ranges, double Constant, long Steps, long Episodes, Observation? OpenEnd)
{
    /// <summary>Whether new states can join the table. LSPI has stored its features, so it cannot renumber them.</summary>
    public bool CanGrow => Blueprint.Basis.Spec == FeatureSpec.Tabular && Blueprint.Options.Algorithm != Algorithm.Lspi;

    /// <summary>The same model with room for more states, and as much room in its reference as that can have.</summary>
    public Learned Including(IEnumerable<Observation> states, Basis? reference = null)
    {
        var (basis, wider) = (Blueprint.Basis, Blueprint.Basis.Including(states));
        if (wider.Size > Trainer.LimitOf(Blueprint.Options.Algorithm))
        {
            throw Fail.Setting(
                $"With the new states, the table would have {wider.Size} parameters, and at most {Trainer.LimitOf(Blueprint.Options.Algorithm)} fit.");
        }

        var state = wider == basis ? State : Widening.Widen(State, basis.PlacesIn(wider), (int)wider.Size, Blueprint.Options.PriorVariance ?? 1);
        reference ??= wider.Size <= Reference.MaxParameters && Calibration.Basis == basis ? wider : Calibration.Basis;
        return this with
        {
            Blueprint = Blueprint with { Basis = wider },
            State = state,
            Parameters = Trainer.Parameters(state),
            Calibration = Calibration.Widened(reference),
        };
    }

    /// <summary>This model's counts, ranges and constant, joined with another's.</summary>
    public Learned Counting(Learned other) => this with
    {
        Ranges = Ranges.All.Zip(other.Ranges.All, (mine, theirs) => new Bounds(Math.Min(mine.Min, theirs.Min), Math.Max(mine.Max, theirs.Max)))
            .ToArray(),
        Constant = Constant + ((other.Constant - Constant) * other.Steps / (Steps + other.Steps)),
        Steps = Steps + other.Steps,
        Episodes = Episodes + other.Episodes,
    };
}
