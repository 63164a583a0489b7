namespace Ktd.Functional;

/// <summary>The part of a Kalman learner that does not depend on whether it has actions.</summary>
internal sealed class KalmanEngine<TNode, TInput>
{
    private readonly Model<TNode> model;
    private readonly Spare<KalmanUpdate<TInput>> updates;
    private readonly Spare<SigmaEvaluator<TNode>> evaluators;

    public KalmanEngine(Model<TNode> model, KalmanSettings settings, Func<KalmanUpdate<TInput>> createUpdate)
    {
        this.model = model;
        Settings = settings;
        updates = new(createUpdate);
        evaluators = new(model.CreateEvaluator);

        var prior = settings.Options.PriorFor(model);
        var isLinear = model is Features<TNode> && !settings.Maximises;
        if (!isLinear && prior.Form is DiagonalCovariance)
        {
            throw Fail.Setting($"A prior that is kept diagonal needs linear features, and cannot serve KTD-Q. FixedPointQ takes one.");
        }

        Initial = new(isLinear ? new(prior.Means, prior.Form.SuitedTo(settings.Options.ProcessNoise)) : prior);

        // Making an update checks the rest of the settings.
        updates.Return(updates.Take());
    }

    public KalmanSettings Settings { get; }

    public KalmanState Initial { get; }

    public Workspace<KalmanState, TInput> Open(KalmanState state) => updates.Take().Open(updates, Checked(state));

    /// <summary>The learner for interleaved episodes. Only coloured noise remembers one, and only it needs the chain.</summary>
    public SharedLearner<KalmanState, TInput> Share(Chain<TNode, TInput> chain)
    {
        if (Settings.IsAssembled)
        {
            throw Fail.Setting($"A learner from FromSteps cannot be interleaved, since its step may remember the episode.");
        }

        if (Settings.TargetLambda is not null)
        {
            throw Fail.Setting($"A fixed-point filter with λ above 0 cannot be interleaved. Leave λ out, or use XKTD.");
        }

        if (Settings.Lambda is not { } lambda)
        {
            return SharedLearner<KalmanState, TInput>.Memoryless(Initial, Open);
        }

        var features = model as Features<TNode> ?? throw Fail.Setting($"XKTD needs linear features to be interleaved. KTD does not.");
        var size = model.ParameterCount;
        var white = Settings with { Lambda = null };
        var shared = new KalmanEngine<TNode, Traced<TInput>>(model, white, () =>
        {
            var rows = new RowReader<TNode, TInput>(features, chain, white.Options.Discount, white.Options.NoiseVariance);
            return new LinearUpdate<Traced<TInput>>(size, new WhiteningReader<TInput>(size, rows, lambda), white);
        });
        return new(Initial, shared.Open, size + 1);
    }

    public Estimate Estimate(KalmanState state, TNode observation)
    {
        var belief = Checked(state).Belief;
        if (model is Features<TNode> features)
        {
            var buffer = features.Buffers.Take();
            var exact = belief.Along(buffer.Load(observation));
            features.Buffers.Return(buffer);
            return exact;
        }

        var points = Kalman.SigmaPoints(belief, Settings.Options.Transform).Axes;
        var evaluator = evaluators.Take();
        var estimate = evaluator.Evaluate(points, observation, [], 0).Estimate(points.Weights);
        evaluators.Return(evaluator);
        return estimate;
    }

    private KalmanState Checked(KalmanState state)
    {
        Require.Length(state.Belief.Dimension, model.ParameterCount, "state's belief");
        return state;
    }
}
