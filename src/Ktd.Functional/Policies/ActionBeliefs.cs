using System.Numerics.Tensors;

namespace Ktd.Functional;

/// <summary>What a Kalman learner believes about the Q of all of a state's actions. For linear features they share their work.</summary>
internal sealed class ActionBeliefs<TObservation, TAction>(KalmanLearner<TObservation, TAction> learner)
{
    /// <summary>Past this many actions, drawing θ costs less than drawing their values jointly.</summary>
    private const int MostJointActions = 32;

    private readonly Features<(TObservation, TAction)>? features = learner.Model.Pairs as Features<(TObservation, TAction)>;
    private readonly Spare<double[]> scratches = new(() => new double[(MostJointActions + 1) * Triangle.Pad(learner.Model.Pairs.ParameterCount)]);

    /// <summary>Scores each action by the mean and deviation of its Q (eq. 145).</summary>
    public void Score(KalmanState state, TObservation observation, IReadOnlyList<TAction> actions, Func<Estimate, double> score, Span<double> scores)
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
        var buffer = features.Buffers.Take();
        var vector = default(FeatureVector);
        for (var i = 0; i < scores.Length; i++)
        {
            vector = i == 0 ? buffer.Load((observation, actions[0])) : buffer.LoadSibling((observation, actions[i]), vector);
            scores[i] = score(belief.Along(vector));
        }

        features.Buffers.Return(buffer);
    }

    /// <summary>
    /// Writes each action's Q under one draw of θ. With linear features the m values are jointly Gaussian, so m normal
    /// draws give the same distribution as p would, and a covariance needs no factorising.
    /// </summary>
    public RandomSource Draw(KalmanState state, TObservation observation, IReadOnlyList<TAction> actions, Span<double> values, RandomSource random)
    {
        var belief = BeliefOf(state);
        if (features is null || values.Length > MostJointActions)
        {
            var (parameters, next) = belief.Sample(random);
            learner.Model.Evaluate(parameters.AsSpan(), observation, actions, values);
            return next;
        }

        Span<double> covariance = stackalloc double[values.Length * values.Length];
        WriteMoments(features, belief, observation, actions, values, covariance);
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

    /// <summary>The means φᵢᵀθ̂, and the lower half of φᵢᵀPφⱼ: as (D·Lᵀφᵢ)ᵀ(Lᵀφⱼ) from a factor, and φᵢᵀ(Pφⱼ) from a covariance.</summary>
    private void WriteMoments(
        Features<(TObservation, TAction)> linear, Belief belief, TObservation observation, IReadOnlyList<TAction> actions,
        Span<double> means, Span<double> covariance)
    {
        var (scratch, buffer, rows) = (scratches.Take(), linear.Buffers.Take(), belief.Matrix.Rows);
        var direction = scratch.AsSpan(MostJointActions * rows, rows);
        var vector = default(FeatureVector);
        for (var i = 0; i < means.Length; i++)
        {
            vector = i == 0 ? buffer.Load((observation, actions[0])) : buffer.LoadSibling((observation, actions[i]), vector);
            means[i] = Require.Finite(vector.Dot(belief.Means), "model's output");
            var product = scratch.AsSpan(i * rows, rows);
            product.Clear();
            if (belief.Scales is null)
            {
                direction.Clear();
                vector.AddTo(direction, 1);
                Kernel.Best.MultiplySymmetric(belief.Matrix, direction, product);
            }
            else
            {
                vector.Project(belief.Matrix, 1, direction, product);
                TensorPrimitives.Multiply(product, belief.Scales, direction);
            }

            for (var j = 0; j <= i; j++)
            {
                covariance[(i * means.Length) + j] = TensorPrimitives.Dot<double>(direction, scratch.AsSpan(j * rows, rows));
            }
        }

        linear.Buffers.Return(buffer);
        scratches.Return(scratch);
    }

    private Belief BeliefOf(KalmanState state)
    {
        Require.Length(state.Belief.Dimension, learner.Model.Pairs.ParameterCount, "state's belief");
        return state.Belief;
    }
}
