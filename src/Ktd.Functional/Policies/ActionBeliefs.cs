namespace Ktd.Functional;

/// <summary>What a Kalman learner believes about the Q of all of a state's actions. For linear features they share their work.</summary>
internal sealed class ActionBeliefs<TObservation, TAction>(KalmanLearner<TObservation, TAction> learner)
{
    /// <summary>Past this many actions, drawing θ costs less than drawing their values jointly.</summary>
    private const int MostJointActions = 32;

    private readonly Features<(TObservation, TAction)>? features = learner.Model.Pairs as Features<(TObservation, TAction)>;
    private readonly Spare<FeatureList> lists = new(() => new());

    /// <summary>Scores each action by the mean and deviation of its Q (eq. 145).</summary>
    public void Score(
        KalmanState state, TObservation observation, IReadOnlyList<TAction> actions, Func<Estimate, double> score, Span<double> scores)
    {
        if (features is null)
        {
            for (var i = 0; i < scores.Length; i++)
            {
                scores[i] = score(learner.Estimate(state, observation, actions[i]));
            }

            return;
        }

        var belief = BeliefOf(state);
        var vectors = FeaturesOf(features, observation, actions);
        for (var i = 0; i < scores.Length; i++)
        {
            scores[i] = score(belief.Along(vectors[i]));
        }

        lists.Return(vectors);
    }

    /// <summary>
    /// Writes each action's Q under one draw of θ. With linear features the m values are jointly Gaussian, so m normal
    /// draws give the same distribution as p would, and a covariance needs no factorising.
    /// </summary>
    public RandomSource Draw(
        KalmanState state, TObservation observation, IReadOnlyList<TAction> actions, Span<double> values, RandomSource random)
    {
        var belief = BeliefOf(state);
        if (features is null || values.Length > MostJointActions)
        {
            var (parameters, next) = belief.Sample(random);
            learner.Model.Evaluate(parameters.AsSpan(), observation, actions, values);
            return next;
        }

        var vectors = FeaturesOf(features, observation, actions);
        for (var i = 0; i < values.Length; i++)
        {
            values[i] = Require.Finite(vectors[i].Dot(belief.Means), "model's output");
        }

        Span<double> covariance = stackalloc double[values.Length * values.Length];
        belief.Form.Covariances(vectors, covariance);
        lists.Return(vectors);
        return AddNoise(covariance, values, random);
    }

    /// <summary>Draws one value at a time and conditions the rest on it. Actions with the same features stay exactly tied.</summary>
    private static RandomSource AddNoise(Span<double> covariance, Span<double> values, RandomSource random)
    {
        var count = values.Length;
        for (var j = 0; j < count; j++)
        {
            var variance = Require.Finite(covariance[(j * count) + j], "variance of the model's output");
            if (variance <= 0)
            {
                continue;
            }

            (var draw, random) = random.NextGaussian();
            draw *= Math.Sqrt(variance);
            values[j] += draw;
            for (var i = j + 1; i < count; i++)
            {
                var weight = covariance[(i * count) + j] / variance;
                values[i] += weight * draw;
                for (var k = j + 1; k <= i; k++)
                {
                    covariance[(i * count) + k] -= weight * covariance[(k * count) + j];
                }
            }
        }

        return random;
    }

    private FeatureList FeaturesOf(Features<(TObservation, TAction)> linear, TObservation observation, IReadOnlyList<TAction> actions)
    {
        var vectors = lists.Take();
        vectors.Clear();
        var buffer = linear.Buffers.Take();
        var vector = default(FeatureVector);
        for (var i = 0; i < actions.Count; i++)
        {
            vector = i == 0 ? buffer.Load((observation, actions[0])) : buffer.LoadSibling((observation, actions[i]), vector);
            vectors.Add(vector);
        }

        linear.Buffers.Return(buffer);
        return vectors;
    }

    private Belief BeliefOf(KalmanState state)
    {
        Require.Length(state.Belief.Dimension, learner.Model.Pairs.ParameterCount, "state's belief");
        return state.Belief;
    }
}
