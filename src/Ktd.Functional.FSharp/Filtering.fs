namespace Ktd.Functional.FSharp

open MathNet.Numerics.LinearAlgebra
open Ktd.Functional

/// Randomness as a value. Each draw hands back the source to use next.
[<RequireQualifiedAccess>]
module RandomSource =
    /// The source that a seed names.
    let ofSeed (seed: int64) : RandomSource = RandomSource.FromSeed seed

    /// Two independent sources.
    let split (random: RandomSource) : RandomSource * RandomSource = toPair (random.Split())

    /// One of many independent sources, such as one for each trial.
    let fork (index: int) (random: RandomSource) : RandomSource = random.Fork(int64 index)

    /// A uniform draw from [0, 1).
    let nextFloat (random: RandomSource) : float * RandomSource = toPair (random.NextDouble())

    /// A uniform draw from 0 to count − 1.
    let nextInt (count: int) (random: RandomSource) : int * RandomSource = toPair (random.NextInt count)

    /// A draw from the standard normal distribution.
    let nextGaussian (random: RandomSource) : float * RandomSource = toPair (random.NextGaussian())

/// What is known about the parameters θ: a mean and a positive definite covariance. Arrays are copied in and out.
[<RequireQualifiedAccess>]
module Belief =
    /// The belief with covariance variance·I.
    let isotropic (variance: float) (mean: seq<float>) : Belief = Belief.Isotropic(toList mean, variance)

    /// A belief in which the parameters are independent.
    let diagonal (variances: seq<float>) (mean: seq<float>) : Belief = Belief.Diagonal(toList mean, toList variances)

    /// A belief around zero that stays diagonal as it learns, so that a linear learner's step costs only its non-zero features.
    let keptDiagonal (variance: float) (dimension: int) : Belief = Belief.KeptDiagonal(dimension, variance)

    /// `keptDiagonal`, with a variance and a mean for each parameter.
    let keptDiagonalAt (variances: seq<float>) (mean: seq<float>) : Belief =
        Belief.KeptDiagonal(toList mean, toList variances)

    /// A belief with any symmetric positive definite covariance.
    let full (covariance: float[,]) (mean: seq<float>) : Belief = Belief.Full(toList mean, covariance)

    /// The estimate θ̂.
    let mean (belief: Belief) : float array = Seq.toArray belief.Mean

    /// The covariance P. Costs O(p³).
    let covariance (belief: Belief) : float[,] = belief.Covariance()

    /// The lower Cholesky factor of the covariance.
    let factor (belief: Belief) : float[,] = belief.Factor()

    /// Draws parameters from the belief.
    let sample (random: RandomSource) (belief: Belief) : float array * RandomSource =
        let struct (parameters, next) = belief.Sample random
        Seq.toArray parameters, next

    /// The belief with this MathNet covariance and mean.
    let ofMathNet (covariance: Matrix<float>) (mean: Vector<float>) : Belief = mean.ToBelief covariance

    /// The mean, for MathNet.
    let meanVector (belief: Belief) : Vector<float> = belief.MeanVector()

    /// The covariance, for MathNet.
    let covarianceMatrix (belief: Belief) : Matrix<float> = belief.CovarianceMatrix()

    /// The lower Cholesky factor, for MathNet.
    let factorMatrix (belief: Belief) : Matrix<float> = belief.FactorMatrix()

/// What an ending means for the Bellman equation.
[<RequireQualifiedAccess>]
module Ending =
    /// The weight of the next state's value: 0 after termination, and γ otherwise.
    let discount (gamma: float) (ending: Ending) : float = ending.Discount gamma

/// How the parameters drift: before each transition, P becomes (1 + η)·P + Q (eq. 61).
[<RequireQualifiedAccess>]
module ProcessNoise =
    /// The parameters stay as they are.
    let none: ProcessNoise = ProcessNoise.None

    /// η·P: the learner remembers about the last 1/η transitions.
    let proportional (eta: float) : ProcessNoise = ProcessNoise.Proportional eta

    /// Q = variance·I.
    let additive (variance: float) : ProcessNoise = ProcessNoise.Additive variance

    /// A diagonal Q.
    let diagonal (variances: seq<float>) : ProcessNoise = ProcessNoise.Additive(toList variances)

    /// Any symmetric positive semi-definite Q.
    let full (covariance: float[,]) : ProcessNoise = ProcessNoise.Additive covariance

    /// The same additive part, with this proportional rate.
    let withEta (eta: float) (noise: ProcessNoise) : ProcessNoise = noise.WithEta eta

/// The noise on one observed reward.
[<RequireQualifiedAccess>]
module ObservationNoise =
    /// KTD's noise, independent from step to step (eq. 46).
    let white (variance: float) : ObservationNoise = ObservationNoise.White variance

    /// XKTD's moving average (eq. 105), whose decay is γλ. It starts afresh after any ending.
    let coloured (variance: float) (decay: float) (ending: Ending) : ObservationNoise =
        ObservationNoise.Coloured(variance, decay, ending)

/// Where the sigma points lie and how they are weighted (§3.2.2).
[<RequireQualifiedAccess>]
module UnscentedTransform =
    /// The default, whose spread is the same in any dimension.
    let standard: UnscentedTransform = UnscentedTransform.Default

    /// Sigma points this many standard deviations from the mean, in any dimension.
    let withSpread (spread: float) : UnscentedTransform = UnscentedTransform.WithSpread spread

    /// The paper's transform (eq. 74–77).
    let plain (kappa: float) : UnscentedTransform = UnscentedTransform.Plain kappa

    /// The scaled transform.
    let scaled (alpha: float) (beta: float) (kappa: float) : UnscentedTransform =
        UnscentedTransform.Scaled(alpha, beta, kappa)

/// The three pure steps that every Kalman learner is made of (Algorithms 1 and 4).
[<RequireQualifiedAccess>]
module Kalman =
    let private overSpan (value: float array -> float) =
        ParameterFunction(fun parameters -> value (parameters.ToArray()))

    /// Lets the parameters drift (eq. 61).
    let predict (noise: ProcessNoise) (belief: Belief) : Belief = Kalman.Predict(belief, noise)

    /// The sigma points of a belief (eq. 74–77).
    let sigmaPoints (transform: UnscentedTransform) (belief: Belief) : SigmaPoints =
        Kalman.SigmaPoints(belief, transform)

    /// The sigma points for coloured noise, whose two dimensions count in the spread (Algorithm 5).
    let colouredSigmaPoints (transform: UnscentedTransform) (belief: Belief) : SigmaPoints =
        Kalman.SigmaPoints(belief, transform, true)

    /// Conditions on reward = g(θ) + noise, for any function g (eq. 86–88, 59 and 60).
    let correct
        (predictReward: float array -> float)
        (reward: float)
        (noise: ObservationNoise)
        (points: SigmaPoints)
        : Belief * Innovation =
        toPair (Kalman.Correct(points, overSpan predictReward, reward, noise))

    /// Conditions on reward = hᵀθ + noise, which needs no sigma points (eq. 67–70).
    let correctLinear
        (h: float array)
        (reward: float)
        (noise: ObservationNoise)
        (belief: Belief)
        : Belief * Innovation =
        toPair (Kalman.Correct(belief, System.ReadOnlySpan h, reward, noise))

    /// The mean and standard deviation of a function of θ (eq. 145).
    let estimate (value: float array -> float) (points: SigmaPoints) : Estimate = points.Estimate(overSpan value)
