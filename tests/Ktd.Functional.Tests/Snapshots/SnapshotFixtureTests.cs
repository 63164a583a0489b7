using Ktd.Functional.Tests.Core;

namespace Ktd.Functional.Tests.Snapshots;

/// <summary>
/// Files in format version 1, which every release must read. Never write them again. Each holds a learner after the first
/// transition of <see cref="Episode"/>, with γ = 1/2, and the values expected of it are worked out in closed form.
/// </summary>
[Trait("Category", "Widths")]
public class SnapshotFixtureTests
{
    private static readonly Transition<int>[] Episode = [new(0, 3, 1), new(1, 2, 1, Ending.Terminated)];

    private static readonly Features<int> Table = Features.Tabular(2);

    private static readonly KtdOptions Options = new() { Discount = 0.5, PriorVariance = 3, NoiseVariance = 1 };

    public static byte[] Fixture(string name) =>
        File.ReadAllBytes(Path.Combine(AppContext.BaseDirectory, "Fixtures", "learners", $"{name}.v1.snapshot"));

    [Fact]
    public void A_factor_in_mid_episode_loads_with_its_residual()
    {
        // h = (1, −1/2), so P_r = 3·5/4 + 5/4 = 5.
        var state = Load<KalmanState>("xktd-factor");
        Close.To([1.8, -0.9], state.Belief.Mean, 1e-14);
        Close.To([1.2, 0.9, 0.9, 2.55], state.Belief.Covariance().Cast<double>(), 1e-14);
        Assert.Equal((1, new Innovation(3, 5)), (state.Steps, state.LastInnovation));

        // The returns are 4 and 2, and the prior shrinks each by 3/4.
        var finished = Learner.XktdV(Table, Options).Step(state, Episode[1]).Belief;
        Close.To([3, 1.5], finished.Mean, 1e-14);
        Close.To([0.75, 0, 0, 0.75], finished.Covariance().Cast<double>(), 1e-14);
    }

    [Fact]
    public void A_covariance_in_mid_episode_loads_with_its_residual()
    {
        // The prior variance was 2 and the additive noise 1, so the first step matches the one above.
        var state = Load<KalmanState>("xktd-covariance");
        Assert.IsType<DenseCovariance>(state.Belief.Form);
        Close.To([1.8, -0.9], state.Belief.Mean, 1e-14);
        Close.To([1.2, 0.9, 0.9, 2.55], state.Belief.Covariance().Cast<double>(), 1e-14);
        Close.To([3, 1.5], Learner.XktdV(Table, Options).Step(state, Episode[1]).Belief.Mean, 1e-14);
    }

    [Fact]
    public void A_prior_loads_with_no_innovation() =>
        Assert.Equal(new(Belief.Diagonal([1, -2], [3, 4])), Load<KalmanState>("kalman-prior"));

    [Fact]
    public void A_gradient_learner_loads_with_its_trace_and_its_place_in_the_schedule()
    {
        var state = Load<TdState>("td");
        Assert.Equal<double>([1.5, 0], state.Parameters);

        // The second rate is 1/4, δ = 2 and e = (1/4, 1).
        var learner = Learner.Td(Table, new() { Discount = 0.5, LearningRate = LearningRate.Decaying(0.5, 0) }, lambda: 0.5);
        Assert.Equal<double>([1.625, 0.5], learner.Step(state, Episode[1]).Parameters);
    }

    [Fact]
    public void Lstd_loads_with_its_trace_and_its_matrix()
    {
        // A = [4/3, −1/2; 0, 1/3] and b = (3, 0); at λ = 1 the whole episode gives the shrunken returns.
        var state = Load<LstdState>("lstd");
        Close.To([2.25, 0], state.Parameters, 1e-14);
        var learner = Learner.Lstd(Table, new() { Discount = 0.5, PriorVariance = 3 }, lambda: 1);
        Close.To([3, 1.5], learner.Step(state, Episode[1]).Parameters, 1e-14);
    }

    [Fact]
    public void The_bytes_are_those_of_the_documented_layout() =>
        Assert.Equal(
            Convert.FromHexString(
                "894B54440D0A1A0A" + "0100" + "0200" + "2C00000000000000" // signature, version, kind, length
                + "02000000" + "000000000000F83F" + "0000000000000000" // p, θ
                + "000000000000F03F" + "0000000000000000" + "0100000000000000"), // trace, steps
            Fixture("td")[..^32]);

    [Fact]
    public void An_episode_can_span_two_days()
    {
        var (learner, monday, tuesday) = (Learner.XktdV(Table, Options), Episode[..1], Episode[1..]);
        byte[] bytes = Snapshot.Save(learner.Fold(monday));
        var state = learner.Resume(Snapshot.Load<KalmanState>(bytes)).Fold(tuesday);
        Assert.Equal(learner.Fold(Episode), state);
    }

    /// <summary>Also checks that saving gives the file back.</summary>
    private static TState Load<TState>(string name)
        where TState : class, ISavable
    {
        var state = Snapshot.Load<TState>(Fixture(name));
        Assert.Equal(Fixture(name), Snapshot.Save(state));
        return state;
    }
}
