namespace Ktd.Functional.Tests.Learners;

public class BaselineErrorTests
{
    private static readonly TdOptions Options = new() { Discount = 0.9, LearningRate = LearningRate.Constant(0.1) };

    /// <summary>V(s) = s·θ, shown only the step from 1 to 2: bootstrapping multiplies θ by 1 + α·(2γ − 1) for ever.</summary>
    private static readonly Features<int> Doubling = Features.Dense<int>(1, (state, features) => features[0] = state);

    private static readonly IEnumerable<Transition<int>> OffPolicy = Enumerable.Repeat(new Transition<int>(1, 0, 2), 100_000);

    [Fact]
    public void Linear_Td_can_be_watched_until_it_diverges()
    {
        var learner = Learner.Td(Doubling, Options with { InitialParameters = [1] });
        var failure = Diverges<TdState>(() => learner.Fold(OffPolicy));
        Assert.Equal(1, failure.LastState.Parameters[0] / Math.Pow(1.08, failure.Index), 1e-9);
        Assert.InRange(failure.LastState.Parameters[0], 1e100, 1e102);
    }

    [Fact]
    public void Residual_gradient_converges_where_Td_diverges()
    {
        var residual = Learner.ResidualGradient(Doubling, Options with { InitialParameters = [1] });
        Assert.Equal(0, residual.Fold(OffPolicy.Take(1000)).Parameters[0], 1e-20);
    }

    [Fact]
    public void A_model_that_overflows_at_runaway_parameters_counts_as_divergence()
    {
        var model = Model.FromFunction<int>([1], (theta, state) => state * Math.Exp(theta[0]));
        Assert.True(double.IsFinite(Diverges<TdState>(() => Learner.Td(model, Options).Fold(OffPolicy)).LastState.Parameters[0]));

        var control = Learner.QLearning(model.PerAction([0]), Options);
        Diverges<TdState>(() => control.Fold(Enumerable.Repeat(new Transition<int, int>(1, 0, 0, 2), 1000)));
    }

    [Fact]
    public void Too_high_a_rate_diverges()
    {
        var hasty = Options with { LearningRate = LearningRate.Constant(10), InitialParameters = [1] };
        Diverges<TdState>(() => Learner.ResidualGradient(Doubling, hasty).Fold(OffPolicy));
    }

    [Fact]
    public void The_fixed_point_filter_names_its_divergence()
    {
        var options = new KtdOptions { Discount = 0.9, Prior = Belief.Isotropic([1], 1), ProcessNoise = ProcessNoise.Proportional(0.1) };
        var learner = Learner.FixedPointV(Doubling, options);
        Assert.InRange(Diverges<KalmanState>(() => learner.Fold(OffPolicy)).LastState.Belief.Mean[0], 1e99, 1e101);
    }

    [Fact]
    public void Lstd_refuses_a_transition_that_makes_its_matrix_singular()
    {
        // A = 1/v + n·(1 − 2γ) is zero at the second transition.
        var failure = Diverges<LstdState>(() => Learner.Lstd(Doubling, new() { Discount = 1, PriorVariance = 0.5 }).Fold(OffPolicy));
        Assert.Equal(1, failure.Index);
        Assert.Contains("singular", failure.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Bad_settings_and_inputs_are_named()
    {
        var other = new TdState([1, 2]);
        var unfinished = new Transition<double[], int>([1, 2, 3], 0, 1, [1, 2, 3]);
        var drifting = new KtdOptions { Discount = 1, ProcessNoise = ProcessNoise.Proportional(0.1) };
        var lstd = Learner.Lstd(Doubling, new() { Discount = 0.1 });
        var brokenGradient = Learner.Td(Doubling, Options, gradient: (_, _, gradient) => gradient[0] = double.NaN);
        (string Names, Func<object> Attempt)[] faults =
        [
            ("learning rate", () => LearningRate.Constant(0)),
            ("learning rate", () => LearningRate.Decaying(double.NaN, 1)),
            ("n₀", () => LearningRate.Decaying(1, -1)),
            ("discount", () => Learner.Td(Doubling, Options with { Discount = 1.1 })),
            ("discount", () => Learner.Lstd(Doubling, new() { Discount = -1 })),
            ("λ", () => Learner.Sarsa(Logs.PerAction, Options, 2)),
            ("λ", () => Learner.Lstd(Doubling, new() { Discount = 1 }, double.NaN)),
            ("prior variance", () => Learner.Lstd(Doubling, new() { Discount = 1, PriorVariance = 0 })),
            ("noise variance", () => Learner.Lstd(Doubling, new() { Discount = 1, NoiseVariance = 0 })),
            ("noise variance", () => lstd.Step(lstd.Initial, new(1, 0, 2) { NoiseVariance = -1 })),
            ("initial parameters", () => Learner.Td(Doubling, Options with { InitialParameters = [1, 2] })),
            ("Entry 0", () => Learner.Td(Doubling, Options with { InitialParameters = [double.NaN] })),
            ("steps", () => new TdState([1], -1)),
            ("dimension 2", () => Learner.Td(Doubling, Options).Step(other, new(1, 0, 2))),
            ("next action", () => Learner.Sarsa(Logs.PerAction, Options).Fold([unfinished])),
            ("gradient", () => brokenGradient.Fold(OffPolicy)),
            ("use KtdV", () => Learner.Gptd(Doubling, drifting)),
            ("use XktdV", () => Learner.McGptd(Doubling, drifting)),
        ];
        static string MessageOf(Action attempt) => Assert.ThrowsAny<KtdException>(attempt).Message;
        Assert.All(faults, fault => Assert.Contains(fault.Names, MessageOf(() => fault.Attempt()), StringComparison.Ordinal));
    }

    private static FoldException<TState> Diverges<TState>(Func<TState> fold)
    {
        var failure = Assert.Throws<FoldException<TState>>(() => fold());
        Assert.Equal(ErrorKind.Diverged, failure.Kind);
        Assert.Contains("diverged", failure.Message, StringComparison.Ordinal);
        return failure;
    }
}
