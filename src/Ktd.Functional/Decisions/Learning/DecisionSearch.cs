namespace Ktd.Functional;

/// <summary>Picks a table or some features for a log's action values, by the search of <c>auto</c> with a score of its own.</summary>
internal sealed class DecisionSearch
{
    /// <summary>The most parameters of all the actions together. Each solve costs the cube of it.</summary>
    private const int MostParameters = 600;

    /// <summary>The most that features may have when they are asked for by name, or are only the columns themselves.</summary>
    private const int MostGivenParameters = 2500;

    /// <summary>With this many rows for each action in a state, the state needs no help from others.</summary>
    private const int RowsToFill = 20;

    private readonly DecisionLog log;
    private readonly FeatureSpec asked;
    private readonly long seed;
    private readonly Lazy<LogProfile> profile;
    private readonly Lazy<Support> byState;
    private readonly Lazy<Support> byTree;
    private readonly Lazy<DecisionPlan> plan;

    public DecisionSearch(DecisionLog log, FeatureSpec asked, long seed)
    {
        if (asked.IsNetwork)
        {
            throw Fail.Setting($"Policies are valued by least squares, so the features cannot be the network {asked}.");
        }

        this.log = log;
        this.asked = asked;
        this.seed = seed;
        var settings = new ProfileSettings(log.Sample.Discount, seed, KeepsLatest: false, WithActions: false, MostStates: 0);
        profile = new(() => LogProfile.Of(log.Schema, settings, [log.CompleteSteps()]));
        byState = new(() => Support.Of(log, byState: true));
        byTree = new(() => Support.Of(log, byState: false));
        plan = new(Search);
    }

    /// <summary>The model that predicts best, for learning a policy.</summary>
    public DecisionPlan Plan => plan.Value;

    private bool IsAuto => asked == FeatureSpec.Auto;

    private double RowsPerState => (double)log.Rows.Length / log.StateCounts.Count(count => count > 0);

    private bool CanBeTable => IsAuto && RowsPerState >= 2 && (long)log.States.Length * log.Actions.Length <= Support.MaxCells;

    /// <summary>A log that is too short to hold anything out gets a table if it can.</summary>
    private bool MustBeTable => asked.IsTable || (IsAuto && log.Rows.Length < 30 && (CanBeTable || log.Schema.NumberNames.Count == 0));

    private bool IsFilled => log.StateCounts.Where(count => count >= RowsToFill * log.Actions.Length).Sum() >= 0.95 * log.Rows.Length;

    private int MinCount => FeatureSpec.Linear.MinCountFor(profile.Value.Counts, MostParameters / log.Actions.Length);

    /// <summary>The most features of a state. Summing dense features costs n·p².</summary>
    private int Room =>
        (int)Math.Min(Math.Min(log.Rows.Length / 8.0, MostParameters) / log.Actions.Length, Math.Sqrt(2e9 / log.Rows.Length));

    /// <summary>The columns themselves may go beyond that room.</summary>
    private int MostFeatures
    {
        get
        {
            var columns = (int)BasisOf(FeatureSpec.Linear).Size;
            var fit = columns <= Math.Min(MostGivenParameters / log.Actions.Length, log.Rows.Length / 4);
            return fit ? Math.Max(Room, columns) : Room;
        }
    }

    private FitOptions Settings => new() { Discount = log.Sample.Discount, Features = asked, Lambda = 0, MinCount = MinCount };

    /// <summary>What values given policies. There a bias costs more than noise, so a table that the log fills needs no search.</summary>
    public PolicySolver Solver()
    {
        if (MustBeTable || (CanBeTable && IsFilled))
        {
            return TableSolver();
        }

        if (!IsAuto)
        {
            return FeatureSolver([Given()]);
        }

        if (Plan is not { Basis: { } best, Simplest: { } simplest })
        {
            return TableSolver();
        }

        var richer = simplest.Richer().Select(BasisOf).Where(basis => basis.Size > simplest.Size && basis.Size <= Room / 2.0);
        return FeatureSolver([simplest, best, .. richer]);
    }

    /// <summary>The text columns whose values are too rare for a parameter in over a tenth of the rows.</summary>
    public IEnumerable<string> CrowdedColumns()
    {
        var levels = BasisOf(FeatureSpec.Linear).Levels;
        return log.Schema.TextNames.All.Where((_, column) =>
        {
            var known = levels[column].All.ToHashSet();
            return log.Rows.Count(row => !known.Contains(log.States[row.State].TextCells[column])) > 0.1 * log.Rows.Length;
        });
    }

    private DecisionPlan Search()
    {
        if (MustBeTable)
        {
            return TablePlan(null);
        }

        // One text column has no features but a constant.
        var guessesByTable = CanBeTable && (IsFilled || log.Schema.Columns.All is [{ Kind: ColumnKind.Text }]);
        var heldOut = new HeldOutTargets(log, guessesByTable ? TableSolver().SolveLogged().Values : ValuesAsAuto(), seed);
        if (!IsAuto)
        {
            return new(Given(), heldOut.Of(Given()).Shrinkage, heldOut.Values, byTree.Value);
        }

        // This scorer finds its own ridges, so the search is given one, and has only the features to pick.
        var oneRidge = Settings with { NoiseVariance = 1, PriorVariance = 1 };
        var trials = new FeatureSearch(oneRidge, profile.Value, (basis, _) => _ => heldOut.Of(basis).Errors, MostFeatures).Run();
        var best = trials.Best;
        if (TermFamily.Suits(log.Schema, log.Sample) && SelectedTerms(heldOut) is var terms && terms.Size <= MostFeatures)
        {
            var selected = best with { Basis = terms, Errors = heldOut.Of(terms).Errors };
            trials = trials with { All = [.. trials.All, selected] };
            best = selected.Loss < best.Loss ? selected : best;
        }

        if (CanBeTable && IsBetter(heldOut.OfTable.Errors, best.Errors))
        {
            return TablePlan(guessesByTable ? heldOut : null);
        }

        var simplest = trials.All.Where(trial => trial.Loss <= 1.005 * best.Loss).MinBy(trial => trial.Basis.Size)!;
        return new(best.Basis, heldOut.Of(best.Basis).Shrinkage, heldOut.Values, byTree.Value) { Simplest = simplest.Basis };
    }

    private Basis SelectedTerms(HeldOutTargets heldOut) => ActionTerms.Select(log, heldOut, TermFamily.Columns(profile.Value, MinCount));

    private DecisionPlan TablePlan(HeldOutTargets? heldOut)
    {
        heldOut ??= new(log, TableSolver().SolveLogged().Values, seed);
        return new(null, heldOut.OfTable.Shrinkage, heldOut.Values, byState.Value);
    }

    /// <summary>A full table can miss nothing, so features must beat it clearly. So codes are not read as quantities.</summary>
    private bool IsBetter(SquaredErrors table, SquaredErrors features)
    {
        var (gain, error) = table.GainOver(features);
        var lead = IsFilled ? error + (1e-6 * log.Rows.Length * log.ReturnVariance) : 0;
        return gain + lead >= 0;
    }

    /// <summary>The log's state values, with the features and ridge that predict held-out returns best.</summary>
    private double[] ValuesAsAuto()
    {
        var sample = profile.Value.Sample;
        var values = Array.ConvertAll(log.States, _ => log.Level);
        if (sample.Steps.Length < 30 || log.IsOneStep)
        {
            return values;
        }

        // For a first guess it is enough to select terms once, and not again for each fold.
        var validation = new CrossValidation(Folds.Of(profile.Value, sample.IsSeries, seed), priorMean: null, (spec, _) => BasisOf(spec));
        var search = new FeatureSearch(Settings, profile.Value, validation.Prepare, Math.Min(MostFeatures, MostParameters));
        if (sample.TailShare > 0.02 && search.Pilot(validation.FoldSize) is { } pilot)
        {
            validation.CompleteReturns(pilot);
        }

        var best = search.Run().Best;
        var problem = new LinearProblem(best.Basis, sample, log.Level);
        return problem.Solve(problem.Sum(sample.Episodes, lambda: 0), best.Ridge) is { } parameters
            ? new FeatureChain(log, best.Basis.ToFeatures(), policy: null).Values(parameters)
            : values;
    }

    private TableSolver TableSolver() => new(log, byState.Value);

    private FeatureSolver FeatureSolver(Basis[] candidates)
    {
        Basis[] rising = [.. candidates.Distinct().OrderBy(basis => basis.Size)];
        var simpler = new[] { FeatureSpec.Linear, FeatureSpec.Constant }.Select(BasisOf).Where(other => other.Size < rising[0].Size);
        return new(log, byTree.Value, rising, [.. simpler]);
    }

    private Basis BasisOf(FeatureSpec spec) => Basis.Of(spec, profile.Value, MinCount);

    private Basis Given()
    {
        var basis = BasisOf(asked);
        (basis with { Actions = log.Actions }).Within(MostGivenParameters, profile.Value.Counts);
        return basis;
    }
}
