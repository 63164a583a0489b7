namespace Ktd.Functional.FSharp

open System
open Ktd.Functional

/// The columns of a state.
[<RequireQualifiedAccess>]
module Column =
    /// A column of finite numbers.
    let number (name: string) : Column = Column(name, ColumnKind.Number)

    /// A column of names, such as plans or regions.
    let text (name: string) : Column = Column(name, ColumnKind.Text)

/// States as rows of a table.
[<RequireQualifiedAccess>]
module Observation =
    /// A row's numbers and its texts, each in the order of the columns of that kind.
    let create (numbers: seq<float>) (texts: seq<string>) : Observation =
        Observation.Of(ReadOnlySpan(Seq.toArray numbers), ReadOnlySpan(Seq.toArray texts))

    /// A row of numbers alone.
    let ofNumbers (numbers: seq<float>) : Observation = Observation.Of(ReadOnlySpan(Seq.toArray numbers))

    /// A row of texts alone.
    let ofTexts (texts: seq<string>) : Observation = Observation.Of(ReadOnlySpan(Seq.toArray texts))

/// Logs for `FittedModel`. A sequence may be read several times, so it must give the same transitions each time.
[<RequireQualifiedAccess>]
module TransitionLog =
    /// A log whose states are rows with these columns.
    let create (columns: seq<Column>) (transitions: seq<Transition<Observation>>) : TransitionLog =
        TransitionLog.Of(columns, transitions)

    /// A log with actions, which are names.
    let createWithActions (columns: seq<Column>) (transitions: seq<Transition<Observation, string>>) : TransitionLog =
        TransitionLog.Of(columns, transitions)

    /// A log of steps, each followed by its next state. A record's last step counts, unless its reward is NaN.
    let ofSteps (columns: seq<Column>) (steps: seq<Observation * float * Ending>) : TransitionLog =
        TransitionLog.OfSteps(columns, steps |> Seq.map TimeStep<Observation>)

    /// A log of steps with actions, each followed by its next state.
    let ofStepsWithActions (columns: seq<Column>) (steps: seq<Observation * string * float * Ending>) : TransitionLog =
        TransitionLog.OfSteps(columns, steps |> Seq.map TimeStep<Observation, string>)

    /// A log whose states are numbers, in columns state_0, state_1 and so on.
    let ofNumbers (transitions: seq<Transition<float array>>) : TransitionLog = TransitionLog.Of transitions

    /// A log whose states are names, in one column called state.
    let ofNames (transitions: seq<Transition<string>>) : TransitionLog = TransitionLog.Of transitions

/// A fitted model's answer for one state.
[<RequireQualifiedAccess>]
module Prediction =
    /// The action with the highest value, if the model has actions.
    let bestAction (prediction: Prediction) : string option = Option.ofObj prediction.BestAction

/// Value functions that were fitted to logs, with settings picked from the data and calibrated intervals.
[<RequireQualifiedAccess>]
module FittedModel =
    /// Fits logs of any length in bounded memory. Several are read in parallel.
    let fit (settings: FitSettings) (logs: seq<TransitionLog>) : FittedModel =
        FittedModel.Fit(FitSettings.toOptions settings, toList logs)

    /// `fit`, with each state extended by its episode's past.
    let fitWithMemory (memory: MemorySpec) (settings: FitSettings) (logs: seq<TransitionLog>) : FittedModel =
        FittedModel.Fit(FitSettings.toOptionsWith memory settings, toList logs)

    /// The fold that extends a state's numbers with its episode's past, if the model has one.
    let memory (model: FittedModel) : EpisodeMemory option = Option.ofObj model.Memory

    /// The model's memory as a setting, which repeats its fit through `fitWithMemory`.
    let memorySpec (model: FittedModel) : MemorySpec =
        model.Options.Memory |> Option.ofObj |> Option.defaultValue MemorySpec.None

    /// The model, or what is wrong with the settings or the logs.
    let tryFit (settings: FitSettings) (logs: seq<TransitionLog>) : Result<FittedModel, KtdError> =
        KtdError.catch (fit settings) logs

    /// Goes on learning from more logs, with the same settings.
    let resume (model: FittedModel) (logs: seq<TransitionLog>) : FittedModel = model.Resume(toList logs)

    /// Fits other logs from the prior, with this model's features, scaling and settings, so that the results can be merged.
    let refit (model: FittedModel) (logs: seq<TransitionLog>) : FittedModel = model.Refit(toList logs)

    /// The model of all the models' episodes, with the prior counted once.
    let merge (models: seq<FittedModel>) : FittedModel = FittedModel.Merge(toList models)

    /// The merged model, or why these cannot be merged.
    let tryMerge (models: seq<FittedModel>) : Result<FittedModel, KtdError> = KtdError.catch merge models

    /// The value of a state with its 95% interval; for a model with actions, that of the best one.
    let predict (model: FittedModel) (state: Observation) : Prediction = model.Predict state

    /// The value of an action in a state.
    let predictAction (model: FittedModel) (state: Observation) (action: string) : Prediction =
        model.Predict(state, action)

    /// Compares the predictions with the returns that followed. Use logs that the model has not learned from.
    let evaluate (model: FittedModel) (logs: seq<TransitionLog>) : Evaluation = model.Evaluate(toList logs)

    /// The held-out error of the model's settings, fitted to ever more of a sample of the logs.
    let learningCurve (model: FittedModel) (logs: seq<TransitionLog>) : CurvePoint list =
        List.ofSeq (model.LearningCurve(toList logs))

    /// Which terms and columns matter, in words, if the features are selected terms.
    let explain (model: FittedModel) : Explanation option = Option.ofObj (model.Explain())

    /// The learner's own covariance of θ, if it keeps one.
    let covariance (model: FittedModel) : float[,] option = Option.ofObj (model.Covariance())

    /// The model with this text of your own, which is saved with it.
    let withNotes (notes: Map<string, string>) (model: FittedModel) : FittedModel = model.WithNotes notes

/// What a model of selected terms has found.
[<RequireQualifiedAccess>]
module Explanation =
    /// The weighted sum of columns that some terms call `score`, if any does.
    let score (explanation: Explanation) : string option = Option.ofObj explanation.Score
