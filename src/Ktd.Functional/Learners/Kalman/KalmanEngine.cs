namespace Ktd.Functional;

/// <summary>The part of a Kalman learner that does not depend on whether it has actions.</summary>
internal sealed class KalmanEngine<TObservation, TInput>
{
    private readonly Model<TObservation> model;
    private readonly Spare<KalmanUpdate<TInput>> updates;
    private readonly Spare<Probe<TObservation>> probes;

    public KalmanEngine(Model<TObservation> model, KalmanSettings settings, Func<KalmanUpdate<TInput>> createUpdate)
    {
        var prior = settings.Options.PriorFor(model);
        (this.model, Settings, updates, probes) = (model, settings, new(createUpdate), new(model.CreateProbe));
        var update = updates.Take();
        Initial = new(update.Filter is CovarianceFilter ? prior.AsCovariance() : prior);
        updates.Return(update);
    }

    public KalmanSettings Settings { get; }

    public KalmanState Initial { get; }

    public Workspace<KalmanState, TInput> Open(KalmanState state) => new Run(updates, Checked(state));

    public Estimate Estimate(KalmanState state, TObservation observation)
    {
        var belief = Checked(state).Belief;
        if (model is Features<TObservation> features)
        {
            var buffer = features.Buffers.Take();
            var exact = belief.Along(buffer.Load(observation));
            features.Buffers.Return(buffer);
            return exact;
        }

        var weights = Settings.Options.Transform.For(belief.Dimension);
        var probe = probes.Take();
        var estimate = probe.Evaluate(SigmaSpread.Of(belief, weights), observation, [], 0).Estimate(weights);
        probes.Return(probe);
        return estimate;
    }

    private KalmanState Checked(KalmanState state)
    {
        Require.Length(state.Belief.Dimension, model.ParameterCount, "state's belief");
        return state;
    }

    /// <summary>Copy on write: the first step after a freeze writes a new state, and later steps overwrite that one.</summary>
    private sealed class Run(Spare<KalmanUpdate<TInput>> updates, KalmanState state) : Workspace<KalmanState, TInput>
    {
        private readonly KalmanUpdate<TInput> update = updates.Take();
        private bool owned;

        public override void Prepare(in TInput input) => update.Prepare(state.Belief, input);

        public override void Commit()
        {
            var filter = update.Filter;
            if (owned)
            {
                state.Belief.Matrix.Realign();
            }
            else
            {
                (state, owned) = (new(filter.Source.Blank(), state.Steps), true);
            }

            state.LastInnovation = filter.Correct(state.Belief);
            state.Steps++;
        }

        public override KalmanState Peek() => state;

        public override KalmanState Freeze()
        {
            owned = false;
            return state;
        }

        public override KalmanState Close()
        {
            update.Filter.Release();
            updates.Return(update);
            return Freeze();
        }
    }
}
