namespace Ktd.Functional;

/// <summary>The value function and the learner of a plan. Values are m + unit·g(θ), for the prior mean m and the model g.</summary>
internal sealed class ValueModel
{
    // Making a learner makes its prior, which is as large as its state.
    private readonly Lazy<LogLearner> learner;

    public ValueModel(FitPlan plan)
    {
        Plan = plan;
        States = plan.Basis.ToModel(plan.Seed);
        Actions = plan.Basis.Actions.Count > 0 ? States.PerAction(plan.Basis.Actions.All) : null;
        learner = new(() => plan.IsSparse ? new SparseLearner(plan) : plan.Algorithm.Create(new(this)));
    }

    public FitPlan Plan { get; }

    public Model<Observation> States { get; }

    /// <summary>Null if the plan values states.</summary>
    public ActionModel<Observation, string>? Actions { get; }

    public LogLearner Learner => learner.Value;

    public int ParameterCount => (int)Plan.Basis.Size;

    /// <summary>
    /// The transitions as the learner sees them: each reward less (1 − γ)·m, in the plan's unit. So any learner can have a prior
    /// mean, and a state with no features takes it.
    /// </summary>
    public IEnumerable<LoggedStep> Rescaled(IEnumerable<LoggedStep> log) =>
        Plan is { PriorMean: 0, Unit: 1 } ? log : log.Select(step => step with
        {
            Reward = (step.Reward - (Plan.PriorMean * (1 - step.DiscountOr(Plan.Discount)))) / Plan.Unit,
            NoiseVariance = step.NoiseVariance / (Plan.Unit * Plan.Unit),
        });
}
