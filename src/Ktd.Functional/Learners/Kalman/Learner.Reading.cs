namespace Ktd.Functional;

// Reads a learner through the combinators around it.
public static partial class Learner
{
    /// <summary>V(s) from the one learner of state values inside a composition.</summary>
    /// <param name="reducer">A learner, under any combinators.</param>
    /// <param name="state">A state of <paramref name="reducer"/>.</param>
    /// <param name="observation">The s, of the learner's own type.</param>
    /// <param name="keys">One key for each <c>ByKey</c>, outermost first. A key that has not been seen has the initial state.</param>
    /// <exception cref="KtdException">The keys lead to no such learner, or to several.</exception>
    public static double ValueOf<TState, TInput, TObservation>(
        this Reducer<TState, TInput> reducer, TState state, TObservation observation, params object?[]? keys) =>
        new ValueFinder<TObservation>().Find(reducer, state, keys)(observation);

    /// <summary>The mean and standard deviation of V(s), from the one Kalman learner of state values inside a composition.</summary>
    /// <inheritdoc cref="ValueOf"/>
    public static Estimate EstimateOf<TState, TInput, TObservation>(
        this Reducer<TState, TInput> reducer, TState state, TObservation observation, params object?[]? keys) =>
        new EstimateFinder<TObservation>().Find(reducer, state, keys)(observation);

    /// <summary>One learner's part of a composition's state, from which to read action values or drive a policy.</summary>
    /// <param name="reducer">A composition.</param>
    /// <param name="learner">The very learner, or smaller composition, that <paramref name="reducer"/> was built from.</param>
    /// <param name="state">A state of <paramref name="reducer"/>.</param>
    /// <param name="keys">One key for each <c>ByKey</c>, outermost first. A key that has not been seen has the initial state.</param>
    /// <exception cref="KtdException">The keys do not lead to that learner, or lead to it twice.</exception>
    public static TPart StateOf<TState, TInput, TPart, TPartInput>(
        this Reducer<TState, TInput> reducer, Reducer<TPart, TPartInput> learner, TState state, params object?[]? keys) =>
        new StateFinder<TPart>(learner).Find(reducer, state, keys);

    private abstract class Finder<TFound>(string sought) : IPartVisitor
    {
        protected List<TFound> Found { get; } = [];

        public abstract void Visit<TState, TInput>(Reducer<TState, TInput> part, TState state);

        public TFound Find<TState, TInput>(Reducer<TState, TInput> reducer, TState state, object?[]? keys)
        {
            // A lone null is passed as the array itself.
            reducer.Visit(state, keys ?? [null], this);
            return Found switch
            {
                [var only] => only,
                [] => throw Fail.Setting($"The reducer holds no {sought} under these keys. Each ByKey needs one, of its own type."),
                _ => throw Fail.Setting($"The reducer holds more than one {sought}. Use StateOf with a part that it holds only once."),
            };
        }
    }

    private sealed class ValueFinder<TObservation>()
        : Finder<Func<TObservation, double>>($"learner of the values of {typeof(TObservation).Name}")
    {
        public override void Visit<TState, TInput>(Reducer<TState, TInput> part, TState state)
        {
            if (part is ValueLearner<TState, TObservation> learner)
            {
                Found.Add(observation => learner.Value(state, observation));
            }
        }
    }

    private sealed class EstimateFinder<TObservation>()
        : Finder<Func<TObservation, Estimate>>($"Kalman learner of the values of {typeof(TObservation).Name}")
    {
        public override void Visit<TState, TInput>(Reducer<TState, TInput> part, TState state)
        {
            if (part is KalmanLearner<TObservation> learner && state is KalmanState own)
            {
                Found.Add(observation => learner.Estimate(own, observation));
            }
        }
    }

    private sealed class StateFinder<TPart>(object learner) : Finder<TPart>("such learner")
    {
        public override void Visit<TState, TInput>(Reducer<TState, TInput> part, TState state)
        {
            if (ReferenceEquals(part, learner))
            {
                Found.Add((TPart)(object?)state!);
            }
        }
    }
}
