using System.Collections.Immutable;

namespace Ktd.Functional;

/// <summary>The settings of a gradient learner, such as TD(λ) or Q-learning. They are checked when it is made.</summary>
public sealed record TdOptions
{
    /// <inheritdoc cref="KtdOptions.Discount"/>
    public required double Discount { get; init; }

    /// <summary>The step size. With linear features, keep it below 1/|φ|².</summary>
    public required LearningRate LearningRate { get; init; }

    /// <summary>Where θ starts, in place of the model's initial parameters. High values make a greedy policy explore.</summary>
    public IReadOnlyList<double>? InitialParameters { get; init => field = value?.ToImmutableArray(); }

    /// <inheritdoc/>
    public bool Equals(TdOptions? other) =>
        other is not null && Discount.Equals(other.Discount) && LearningRate == other.LearningRate
        && (InitialParameters is null) == (other.InitialParameters is null)
        && (InitialParameters ?? []).SequenceEqual(other.InitialParameters ?? []);

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(Discount, LearningRate);

    /// <summary>Checks the options against a model, and gives the state that learning starts from.</summary>
    internal TdState InitialFor<TObservation>(Model<TObservation> model)
    {
        Require.Fraction(Discount, "discount γ");
        var parameters = InitialParameters ?? model.InitialParameters;
        Require.Length(parameters.Count, model.ParameterCount, "list of initial parameters");
        return new(parameters);
    }

    internal Action<IDescription> DescriptionOf(string learner, double lambda) => description =>
    {
        description.Add("learner", learner);
        description.Add("discount", Discount);
        description.Add("lambda", lambda);
        description.Add("learning rate", LearningRate.Initial);
        description.Add("learning rate's delay", LearningRate.Delay);
        description.AddNumbers("given initial parameters", InitialParameters ?? []);
    };
}
