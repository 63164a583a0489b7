namespace Ktd.Functional.FSharp

open System
open Ktd.Functional

/// Makes, runs, combines and questions learners. A learner is an initial state and a pure step, and holds no state itself.
[<RequireQualifiedAccess>]
module Learner =
    // Kalman learners

    /// KTD-V (Algorithms 2 and 3): the value of a policy. Biased when transitions are stochastic (Theorem 1).
    let ktdV (settings: KtdSettings) (model: Model<'Obs>) : KalmanLearner<'Obs> =
        Learner.KtdV(model, KtdSettings.toOptions settings)

    /// XKTD-V on λ-returns: λ = 0 is KTD, and λ = 1 fits whole returns.
    let xktdVLambda (lambda: float) (settings: KtdSettings) (model: Model<'Obs>) : KalmanLearner<'Obs> =
        Learner.XktdV(model, KtdSettings.toOptions settings, lambda)

    /// XKTD-V (Algorithm 5): the value of a policy, without bias. It needs each episode's transitions in order.
    let xktdV (settings: KtdSettings) (model: Model<'Obs>) : KalmanLearner<'Obs> = xktdVLambda 1.0 settings model

    /// KTD-SARSA (Algorithm 3): the action values of the policy that made the transitions.
    let ktdSarsa (settings: KtdSettings) (model: ActionModel<'Obs, 'Action>) : KalmanLearner<'Obs, 'Action> =
        Learner.KtdSarsa(model, KtdSettings.toOptions settings)

    /// XKTD-SARSA on λ-returns.
    let xktdSarsaLambda
        (lambda: float)
        (settings: KtdSettings)
        (model: ActionModel<'Obs, 'Action>)
        : KalmanLearner<'Obs, 'Action> =
        Learner.XktdSarsa(model, KtdSettings.toOptions settings, lambda)

    /// XKTD-SARSA (Algorithm 5): `ktdSarsa` for stochastic transitions.
    let xktdSarsa (settings: KtdSettings) (model: ActionModel<'Obs, 'Action>) : KalmanLearner<'Obs, 'Action> =
        xktdSarsaLambda 1.0 settings model

    /// KTD-Q (Algorithm 3): the action values of the best policy, from any behaviour. Biased when transitions are stochastic.
    let ktdQ (settings: KtdSettings) (model: ActionModel<'Obs, 'Action>) : KalmanLearner<'Obs, 'Action> =
        Learner.KtdQ(model, KtdSettings.toOptions settings)

    /// The fixed-point Kalman filter (§8.1), which stochastic transitions do not bias. Give it process noise.
    let fixedPointV (settings: KtdSettings) (features: Features<'Obs>) : KalmanLearner<'Obs> =
        Learner.FixedPointV(features, KtdSettings.toOptions settings)

    /// `fixedPointV` with λ-returns as its targets, for a prior from `Belief.keptDiagonal`.
    let fixedPointVLambda (lambda: float) (settings: KtdSettings) (features: Features<'Obs>) : KalmanLearner<'Obs> =
        Learner.FixedPointV(features, KtdSettings.toOptions settings, lambda)

    /// `fixedPointV` for the action values of the best policy.
    let fixedPointQ (settings: KtdSettings) (features: ActionFeatures<'Obs, 'Action>) : KalmanLearner<'Obs, 'Action> =
        Learner.FixedPointQ(features, KtdSettings.toOptions settings)

    let private overTuples (step: Belief -> 'Input -> Belief * Innovation) =
        Func<Belief, 'Input, struct (Belief * Innovation)>(fun belief input ->
            let posterior, innovation = step belief input
            struct (posterior, innovation))

    /// A learner of state values from your own composition of `Kalman`'s steps. The settings give its prior.
    let ofSteps
        (step: Belief -> Transition<'Obs> -> Belief * Innovation)
        (settings: KtdSettings)
        (model: Model<'Obs>)
        : KalmanLearner<'Obs> =
        Learner.FromSteps(model, KtdSettings.toOptions settings, overTuples step)

    /// `ofSteps` for action values. It can drive any policy.
    let ofActionSteps
        (step: Belief -> Transition<'Obs, 'Action> -> Belief * Innovation)
        (settings: KtdSettings)
        (model: ActionModel<'Obs, 'Action>)
        : KalmanLearner<'Obs, 'Action> =
        Learner.FromSteps(model, KtdSettings.toOptions settings, overTuples step)

    // Baselines

    let private overSpans (gradient: float array -> 'Node -> float array) =
        GradientFunction<'Node>(fun parameters node target ->
            let slopes = gradient (parameters.ToArray()) node

            if slopes.Length <> target.Length then
                KtdError.raise (
                    WrongDimension $"The gradient has %d{slopes.Length} entries, but should have %d{target.Length}."
                )

            Span(slopes).CopyTo target)

    let private overPairs (gradient: float array -> 'Obs -> 'Action -> float array) =
        overSpans (fun theta (struct (observation, action)) -> gradient theta observation action)

    /// TD(λ) (eq. 10 and 17). A nonlinear model's gradient is taken by central differences.
    let td (lambda: float) (settings: TdSettings) (model: Model<'Obs>) : ValueLearner<TdState, 'Obs> =
        Learner.Td(model, TdSettings.toOptions settings, lambda)

    /// `td` with the gradient ∇V as a function of θ and an observation.
    let tdWith
        (gradient: float array -> 'Obs -> float array)
        (lambda: float)
        (settings: TdSettings)
        (model: Model<'Obs>)
        : ValueLearner<TdState, 'Obs> =
        Learner.Td(model, TdSettings.toOptions settings, lambda, overSpans gradient)

    /// SARSA(λ) (eq. 11 and 17).
    let sarsa
        (lambda: float)
        (settings: TdSettings)
        (model: ActionModel<'Obs, 'Action>)
        : ActionLearner<TdState, 'Obs, 'Action> =
        Learner.Sarsa(model, TdSettings.toOptions settings, lambda)

    /// `sarsa` with the gradient ∇Q as a function of θ, an observation and an action.
    let sarsaWith
        (gradient: float array -> 'Obs -> 'Action -> float array)
        (lambda: float)
        (settings: TdSettings)
        (model: ActionModel<'Obs, 'Action>)
        : ActionLearner<TdState, 'Obs, 'Action> =
        Learner.Sarsa(model, TdSettings.toOptions settings, lambda, overPairs gradient)

    /// Q-learning (eq. 12 and 16).
    let qLearning (settings: TdSettings) (model: ActionModel<'Obs, 'Action>) : ActionLearner<TdState, 'Obs, 'Action> =
        Learner.QLearning(model, TdSettings.toOptions settings)

    /// `qLearning` with the gradient ∇Q.
    let qLearningWith
        (gradient: float array -> 'Obs -> 'Action -> float array)
        (settings: TdSettings)
        (model: ActionModel<'Obs, 'Action>)
        : ActionLearner<TdState, 'Obs, 'Action> =
        Learner.QLearning(model, TdSettings.toOptions settings, overPairs gradient)

    /// Residual gradient (eq. 18).
    let residualGradient (settings: TdSettings) (model: Model<'Obs>) : ValueLearner<TdState, 'Obs> =
        Learner.ResidualGradient(model, TdSettings.toOptions settings)

    /// `residualGradient` with the gradient ∇V.
    let residualGradientWith
        (gradient: float array -> 'Obs -> float array)
        (settings: TdSettings)
        (model: Model<'Obs>)
        : ValueLearner<TdState, 'Obs> =
        Learner.ResidualGradient(model, TdSettings.toOptions settings, overSpans gradient)

    /// Recursive LSTD(λ) (eq. 19–20).
    let lstd (lambda: float) (settings: LstdSettings) (features: Features<'Obs>) : ValueLearner<LstdState, 'Obs> =
        Learner.Lstd(features, LstdSettings.toOptions settings, lambda)

    /// `lstd` on state-action pairs.
    let lstdSarsa
        (lambda: float)
        (settings: LstdSettings)
        (features: ActionFeatures<'Obs, 'Action>)
        : ActionLearner<LstdState, 'Obs, 'Action> =
        Learner.LstdSarsa(features, LstdSettings.toOptions settings, lambda)

    /// LSPI: the action values of the best policy, fitted to the whole log when a state is first read.
    let lspi
        (maxIterations: int)
        (settings: LstdSettings)
        (features: ActionFeatures<'Obs, 'Action>)
        : ActionLearner<LspiState, 'Obs, 'Action> =
        Learner.Lspi(features, LstdSettings.toOptions settings, maxIterations)

    /// Parametric GPTD (eq. 22–23), which is `ktdV` on linear features without process noise.
    let gptd (settings: KtdSettings) (features: Features<'Obs>) : KalmanLearner<'Obs> =
        Learner.Gptd(features, KtdSettings.toOptions settings)

    /// Parametric Monte Carlo GPTD, which is `xktdV` on linear features without process noise.
    let mcGptd (settings: KtdSettings) (features: Features<'Obs>) : KalmanLearner<'Obs> =
        Learner.McGptd(features, KtdSettings.toOptions settings)

    /// A learner of your own, from a pure step and an initial state, in the order that `Seq.fold` takes them.
    let create (step: 'State -> 'Input -> 'State) (initial: 'State) : Reducer<'State, 'Input> =
        Reducer.Create(initial, step)

    // Running

    /// The state after one more input. The old state stays valid.
    let step (learner: Reducer<'State, 'Input>) (state: 'State) (input: 'Input) : 'State = learner.Step(state, input)

    /// The next state, or why the input cannot be used. As in `tryFold`, an exception from your own code is `InvalidInput`.
    let tryStep (learner: Reducer<'State, 'Input>) (state: 'State) (input: 'Input) : Result<'State, KtdError> =
        // LanguageExt's result cannot hold a state that is `None`, so this does not go through `TryStep`.
        try
            Ok(step learner state input)
        with
        | KtdFailure error -> Error error
        | failure when not (failure :? OperationCanceledException || failure :? OutOfMemoryException) ->
            Error(InvalidInput failure.Message)

    /// The state after a gap in the stream, as if the last transition had been truncated.
    let endEpisode (learner: Reducer<'State, 'Input>) (state: 'State) : 'State = learner.EndEpisode state

    /// The state after all the inputs: the same bits as repeated `step`, without a copy for each.
    let fold (learner: Reducer<'State, 'Input>) (inputs: seq<'Input>) : 'State = learner.Fold inputs

    /// The final state, or the first bad input with the state just before it.
    let tryFold (learner: Reducer<'State, 'Input>) (inputs: seq<'Input>) : Result<'State, FoldError<'State>> =
        catchFold (fold learner) inputs

    /// The state after each input, lazily and in constant memory. Unlike `Seq.scan`, it omits the initial state.
    let scan (learner: Reducer<'State, 'Input>) (inputs: seq<'Input>) : seq<'State> = learner.Scan inputs

    /// The state after every n-th input and after the last. Between those it runs as fast as a fold.
    let scanEvery (interval: int) (learner: Reducer<'State, 'Input>) (inputs: seq<'Input>) : seq<'State> =
        learner.Scan(inputs, interval)

    /// The state after each input that passes a test, and after the last.
    let scanAfter (isDue: 'Input -> bool) (learner: Reducer<'State, 'Input>) (inputs: seq<'Input>) : seq<'State> =
        learner.Scan(inputs, Func<'Input, bool> isDue)

    /// The state at the end of each episode, and after the last transition.
    let scanEpisodes<'State, 'Input when 'Input :> ITransition>
        (learner: Reducer<'State, 'Input>)
        (inputs: seq<'Input>)
        : seq<'State> =
        scanAfter (fun (input: 'Input) -> input.EndsEpisode) learner inputs

    // Combinators

    /// The learner, starting from a state that it reached earlier.
    let resume (state: 'State) (learner: Reducer<'State, 'Input>) : Reducer<'State, 'Input> = learner.Resume state

    /// The learner for another type of input.
    let adapt (convert: 'Source -> 'Input) (learner: Reducer<'State, 'Input>) : Reducer<'State, 'Source> =
        learner.Adapt<'Source> convert

    /// The learner over only the inputs that pass a test. It joins the two sides of a gap, so keep or drop whole episodes.
    let filter (keep: 'Input -> bool) (learner: Reducer<'State, 'Input>) : Reducer<'State, 'Input> = learner.Where keep

    /// The learner with its state in another type. The two functions must undo each other.
    let convertState
        (wrap: 'State -> 'Outer)
        (unwrap: 'Outer -> 'State)
        (learner: Reducer<'State, 'Input>)
        : Reducer<'Outer, 'Input> =
        learner.ConvertState<'Outer>(wrap, unwrap)

    /// The learner, with a result computed from each state that it hands out, and from no other.
    let map (result: 'State -> 'Result) (learner: Reducer<'State, 'Input>) : Reducer<'State * 'Result, 'Input> =
        learner.Select<'Result> result
        |> convertState (fun mapped -> mapped.State, mapped.Result) Mapped<'State, 'Result>

    /// Both learners over one pass. If either refuses an input, neither takes it.
    let zip (first: Reducer<'First, 'Input>) (second: Reducer<'Second, 'Input>) : Reducer<'First * 'Second, 'Input> =
        first.Zip second |> convertState toPair ofPair

    /// A separate state for each key, started when the key first appears.
    let byKey (key: 'Input -> 'Key) (learner: Reducer<'State, 'Input>) : Reducer<Keyed<'Key, 'State>, 'Input> =
        learner.ByKey<'Key> key

    /// Counts and skips each input that cannot be used, and ends the episode that it belonged to.
    let skipBad (learner: Reducer<'State, 'Input>) : Reducer<Tolerant<'State>, 'Input> = learner.SkipBad()

    /// Takes a whole log as one input, and learns from it several times over. That shrinks the variance falsely.
    let replay (times: int) (learner: Reducer<'State, 'Input>) : Reducer<'State, 'Input list> =
        learner.Replay times |> adapt (fun (log: 'Input list) -> log)

    /// A Kalman learner that also gathers the statistics of its innovations.
    let withDiagnostics (learner: Reducer<KalmanState, 'Input>) : Reducer<KalmanState * Diagnostics, 'Input> =
        Learner.WithDiagnostics learner |> convertState toPair ofPair

    // Questions

    /// V(s) at the state's best estimate of the parameters.
    let value (learner: ValueLearner<'State, 'Obs>) (state: 'State) (observation: 'Obs) : float =
        learner.Value(state, observation)

    /// The mean and standard deviation of V(s) (eq. 145).
    let estimate (learner: KalmanLearner<'Obs>) (state: KalmanState) (observation: 'Obs) : Estimate =
        learner.Estimate(state, observation)

    /// Q(s, a) at the state's best estimate of the parameters.
    let actionValue
        (learner: ActionLearner<'State, 'Obs, 'Action>)
        (state: 'State)
        (observation: 'Obs)
        (action: 'Action)
        : float =
        learner.Value(state, observation, action)

    /// The mean and standard deviation of Q(s, a) (eq. 145).
    let actionEstimate
        (learner: KalmanLearner<'Obs, 'Action>)
        (state: KalmanState)
        (observation: 'Obs)
        (action: 'Action)
        : Estimate =
        learner.Estimate(state, observation, action)

    /// The legal action with the highest Q; of equals, the first.
    let bestAction (learner: ActionLearner<'State, 'Obs, 'Action>) (state: 'State) (observation: 'Obs) : 'Action =
        learner.BestAction(state, observation)

    /// V(s) from the one learner of state values inside a composition, given one key for each `byKey`, outermost first.
    let valueOf (reducer: Reducer<'State, 'Input>) (keys: obj list) (state: 'State) (observation: 'Obs) : float =
        Learner.ValueOf(reducer, state, observation, List.toArray keys)

    /// `valueOf` with the standard deviation, from a Kalman learner.
    let estimateOf (reducer: Reducer<'State, 'Input>) (keys: obj list) (state: 'State) (observation: 'Obs) : Estimate =
        Learner.EstimateOf(reducer, state, observation, List.toArray keys)

    /// One learner's part of the state of a composition that was built from it, with keys as in `valueOf`.
    let stateOf
        (learner: Reducer<'Part, 'PartInput>)
        (reducer: Reducer<'State, 'Input>)
        (keys: obj list)
        (state: 'State)
        : 'Part =
        Learner.StateOf(reducer, learner, state, List.toArray keys)
