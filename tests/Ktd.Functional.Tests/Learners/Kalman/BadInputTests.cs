namespace Ktd.Functional.Tests.Learners;

using Ktd.Functional.Tests.Core;
using static Ktd.Functional.ErrorKind;

public class BadInputTests
{
    private static readonly Features<double[]> Raw = Features.Raw(2);
    private static readonly ActionModel<double[], int> Stuck = Raw.PerAction([0]).WithLegalActions(_ => []);
    private static readonly Transition<double[]> Good = new([1, 2], 1, [2, 1]);
    private static readonly Transition<double[]> Last = Good with { Ending = Ending.Terminated };

    private static readonly Dictionary<string, (ErrorKind Kind, Func<object> Attempt)> Failures = new()
    {
        ["discount γ must lie in [0, 1], but is 1.5"] = (InvalidSetting, () => With(new() { Discount = 1.5 })),
        ["discount γ must lie in [0, 1], but is NaN"] = (InvalidSetting, () => With(new() { Discount = double.NaN })),
        ["prior variance must be positive"] = (InvalidSetting, () => With(Sample.Options with { PriorVariance = 0 })),
        ["noise variance must be positive (from 1e-75 to 1e75), but is -1"] =
            (InvalidSetting, () => With(Sample.Options with { NoiseVariance = -1 })),
        ["prior has dimension 1, but 2"] = (WrongDimension, () => With(Sample.Options with { Prior = Belief.Isotropic([0], 1) })),
        ["process noise has dimension 1, but 2"] =
            (WrongDimension, () => With(Sample.Options with { ProcessNoise = ProcessNoise.Additive([1]) })),
        ["κ = -1) is invalid in n = 2"] = (InvalidSetting, () => With(Sample.Options with { Transform = UnscentedTransform.Plain(-1) })),
        ["κ = -2) is invalid in n = 2"] =
            (InvalidSetting, () => With(Sample.Options with { Transform = UnscentedTransform.Scaled(1, 9, -2) })),
        ["α of the unscented transform"] = (InvalidSetting, () => UnscentedTransform.Scaled(0, 2, 0)),
        ["λ must lie in [0, 1]"] = (InvalidSetting, () => Learner.XktdV(Raw, Sample.Options, 2)),
        ["η must be zero or positive"] = (InvalidSetting, () => ProcessNoise.Proportional(-0.1)),
        ["not positive semi-definite"] = (InvalidSetting, () => ProcessNoise.Additive(new double[,] { { 1, 2 }, { 2, 1 } })),
        ["not positive definite"] = (InvalidSetting, () => Belief.Full([0, 0], new double[,] { { 1, 1 }, { 1, 1 } })),
        ["not symmetric"] = (InvalidSetting, () => Belief.Full([0, 0], new double[,] { { 1, 0.5 }, { 0, 1 } })),
        ["Entry 1 of the prior mean is NaN"] = (NonFinite, () => Belief.Isotropic([0, double.NaN], 1)),
        ["100000000 parameters"] = (InvalidSetting, () => Features.Rbf([.. Enumerable.Repeat(new Bounds(0, 1), 8)], 10)),
        ["extent (max − min) of coordinate 0"] = (InvalidSetting, () => Features.Fourier([new(1, 1)], 2)),
        ["Entry 2 of the actions, 'a'"] = (InvalidSetting, () => Raw.PerAction("aba")),
        ["reward is NaN"] = (NonFinite, () => Take(Raw, Good with { Reward = double.NaN })),
        ["reward is 1E+200"] = (NonFinite, () => Take(Raw, Good with { Reward = 1e200 })),
        ["Entry 1 of the feature vector is Infinity"] =
            (NonFinite, () => Take(Raw, Good with { NextState = [0, double.PositiveInfinity] })),
        ["feature vector is too large"] = (NonFinite, () => Take(Raw, Good with { State = [1e160, 0] })),
        ["feature vector has dimension 3, but 2"] = (WrongDimension, () => Take(Raw, Good with { State = [1, 2, 3] })),
        ["Entry 0 of the observation is NaN"] =
            (NonFinite, () => Take(Features.Tiles([new(0, 1), new(0, 1)], 2, 2), Good with { State = [double.NaN, 0] })),
        ["noise variance must be positive (from 1e-75 to 1e75), but is 0"] =
            (InvalidInput, () => Take(Raw, Good with { NoiseVariance = 0 })),
        ["ending 7"] = (InvalidInput, () => Take(Raw, Good with { Ending = (Ending)7 })),
        ["output at a sigma point is NaN"] = (NonFinite, () => Take(Model.FromFunction<double[]>([0.1], (w, _) => Math.Log(w[0])), Good)),
        ["output at the mean parameters is NaN"] = (NonFinite, () => Take(Model.Batched<double[]>([0], (_, _, _) => { }), Good)),
        ["index 5, outside 0 to 1"] =
            (WrongDimension, () => Take(Features.Sparse<double[]>(2, 1, (_, indices, _) => (indices[0] = 5) / 5), Good)),
        ["state 'c' is not one of the model's states: 'a', 'b'."] = (InvalidInput, () => Features.Tabular("ab").Of('c')),
        ["cannot look up arrays"] = (InvalidSetting, () => Features.Tabular<double[]>([[1]])),
        ["state's belief has dimension 3, but 2"] =
            (WrongDimension, () => With(Sample.Options).Step(new(Belief.Isotropic([0, 0, 0], 1)), Good)),
        ["no next action"] = (InvalidInput, () => Learner.KtdSarsa(Raw.PerAction([0]), Sample.Options).Fold([new([1, 2], 0, 1, [2, 1])])),
        ["no legal action"] =
            (InvalidInput, () => Learner.KtdQ(Stuck, Sample.Options).Fold([new([1, 2], 0, 1, [2, 1])])),
    };

    public static TheoryData<string> Messages => [.. Failures.Keys];

    [Theory]
    [MemberData(nameof(Messages))]
    public void The_error_names_the_cause(string message)
    {
        var failure = Assert.ThrowsAny<KtdException>(Failures[message].Attempt);
        Assert.Contains(message, failure.Message, StringComparison.Ordinal);
        Assert.Equal(Failures[message].Kind, failure.Kind);
    }

    [Fact]
    public void Validation_lists_every_bad_setting()
    {
        var errors = new KtdOptions { Discount = 2, NoiseVariance = 0, PriorVariance = -1 }.Validate(2).FailToSeq();
        Assert.Equal(3, errors.Count);
        Assert.True(Sample.Options.Validate(2).IsSuccess);
    }

    [Fact]
    public void The_state_after_a_termination_is_never_looked_at() =>
        Assert.Equal(Take(Raw, Last), Take(Raw, Last with { NextState = null! }));

    [Theory]
    [InlineData(0, false)]
    [InlineData(0.01, false)]
    [InlineData(0, true)]
    [InlineData(0.01, true)]
    public void A_failed_fold_gives_the_index_and_the_last_good_state(double q, bool nonlinear)
    {
        var options = Sample.Options with { ProcessNoise = ProcessNoise.Additive(q).WithEta(0.1) };
        var learner = Learner.XktdV(nonlinear ? Sample.Opaque(Raw) : Raw, options);
        var log = Sample.Values(2, 20, firstEnding: 20);
        log[7] = log[7] with { Reward = double.NaN };
        var failure = Assert.Throws<FoldException<KalmanState>>(() => learner.Fold(log));
        Assert.Equal((7, learner.Fold(log[..7])), (failure.Index, failure.LastState));
        Assert.Equal(failure.Message, learner.TryFold(log).Match(_ => "", error => error.Message));
        Assert.Equal(learner.Fold(log[..7]), learner.TryFold(log[..7]).ThrowIfFail());
    }

    [Fact]
    public void A_cut_or_altered_snapshot_is_refused_at_every_byte()
    {
        var bytes = Snapshot.Save(Learner.XktdV(Raw, Sample.Options).Fold([Good]));
        for (var i = 0; i < bytes.Length; i++)
        {
            byte[] altered = [.. bytes];
            altered[i] ^= 1;
            Assert.Equal(ErrorKind.InvalidSnapshot, Assert.Throws<KtdException>(() => Snapshot.Load<KalmanState>(altered)).Kind);
            Assert.True(Snapshot.TryLoad<KalmanState>(bytes.AsMemory(0, i)).IsFail);
        }
    }

    private static KalmanLearner<double[]> With(KtdOptions options) => Learner.KtdV(Raw, options);

    private static KalmanState Take(Model<double[]> model, Transition<double[]> transition) =>
        Learner.KtdV(model, Sample.Options).Steps([transition]);
}
