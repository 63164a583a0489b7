namespace Ktd.Functional;

/// <summary>
/// A covariance in one of the forms that a belief can keep it in, with that form's arithmetic for each step. A form that has been
/// handed out never changes: only its maker may write to it before that. A new form also needs a line in <c>KalmanStateCodec</c>.
/// </summary>
internal abstract class CovarianceForm(int dimension, double[] ceilings)
{
    public int Dimension => dimension;

    /// <summary>The variances past which η·P stops, padded.</summary>
    public double[] Ceilings { get; protected set; } = ceilings;

    /// <summary>The memory of coloured noise, as one more row of this form.</summary>
    public Residual Residual { get; set; }

    /// <summary>A stored number, at or below the diagonal. Those on the diagonal are variances, and positive.</summary>
    public abstract double this[int row, int column] { get; set; }

    /// <summary>The row after a column's last stored one.</summary>
    public virtual int ColumnEnd(int column) => Dimension;

    /// <summary>A covariance of this form in which all parameters are independent, and whose diagonal is yet to be set.</summary>
    public abstract CovarianceForm Independent(int size, double[] ceilings);

    /// <summary>This covariance in the form in which a linear learner with this drift starts.</summary>
    public virtual CovarianceForm SuitedTo(ProcessNoise noise) => this;

    /// <summary>Lets the parameters drift (eq. 61). Only the θ block widens: var(ω) and cov(θ, ω) stay as they are.</summary>
    public abstract PredictedBelief Predict(double[] mean, ProcessNoise noise, FilterScratch scratch);

    /// <summary>Adds the drift that <see cref="Predict"/> left owing.</summary>
    public virtual CovarianceForm Settle(ProcessNoise owed, FilterScratch scratch) => this;

    /// <summary>Conditions a prediction in this form on a linear observation (eq. 67–70). Cannot fail.</summary>
    /// <param name="predicted">What <see cref="Predict"/> returned.</param>
    /// <param name="observation">What was observed.</param>
    /// <param name="scratch">The scratch space that the prediction may lie in.</param>
    /// <param name="spent">A belief that nobody else holds, such as the prior itself. The posterior may take over its arrays.</param>
    public abstract Correction Correct(
        in PredictedBelief predicted, in LinearObservation observation, FilterScratch scratch, Belief? spent);

    /// <summary>This covariance as a factor, which may lie in the scratch space.</summary>
    public abstract FactoredCovariance ToFactored(FilterScratch scratch);

    /// <summary>This covariance as P itself, which may lie in the scratch space.</summary>
    public abstract DenseCovariance ToDense(FilterScratch scratch);

    /// <summary>φᵀPφ.</summary>
    public abstract double Variance(in FeatureVector features);

    /// <summary>Writes φᵢᵀPφⱼ for each j ≤ i into a square matrix, row by row.</summary>
    public abstract void Covariances(FeatureList features, Span<double> lower);

    /// <summary>Adds a draw from N(0, P) to the parameters.</summary>
    public virtual RandomSource AddDraw(Span<double> parameters, RandomSource random) =>
        ToFactored(new(Dimension)).AddDraw(parameters, random);

    /// <summary>Whether no part of the covariance is above the limit.</summary>
    public abstract bool IsWithin(double limit);

    public bool IsSame(CovarianceForm other) =>
        GetType() == other.GetType()
        && Ceilings.AsSpan().SequenceEqual(other.Ceilings)
        && Residual.IsSame(other.Residual, Dimension)
        && HasSameEntries(other);

    /// <summary>This covariance without its memory of the episode. The two share their arrays.</summary>
    public CovarianceForm WithoutResidual()
    {
        var copy = (CovarianceForm)MemberwiseClone();
        copy.Residual = default;
        return copy;
    }

    /// <summary>Compares the stored numbers with those of another covariance of the same form and size.</summary>
    protected abstract bool HasSameEntries(CovarianceForm other);

    /// <summary>
    /// Sets what this posterior remembers of the next state's residual, given the error over its variance. Returns the coupling for
    /// the caller to fill, or null if nothing is remembered.
    /// </summary>
    public double[]? Remember(in ObservationNoise noise, in NoiseShares shares, double scaledError)
    {
        if (!noise.Continues)
        {
            Residual = Residual with { IsCarried = false };
            return null;
        }

        var coupling = Residual.Coupling ?? new double[Triangle.Pad(Dimension)];
        Residual = new(true, -shares.Link * scaledError, shares.Remaining, coupling);
        return coupling;
    }
}
