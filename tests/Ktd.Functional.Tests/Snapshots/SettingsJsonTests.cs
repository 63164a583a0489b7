using System.Text.Json;
using System.Text.Json.Serialization;

namespace Ktd.Functional.Tests.Snapshots;

public partial class SettingsJsonTests
{
    private static readonly double[,] Covariance = { { 2, 0.3, 0.1 }, { 0.3, 1, 0.7 }, { 0.1, 0.7, 3 } };
    private static readonly KtdOptions Options = new() { Discount = 0.9, PriorVariance = 1.0 / 3, NoiseVariance = 2 };

    [Fact]
    public void Kalman_options_come_back_the_same()
    {
        ProcessNoise[] drifts =
        [
            ProcessNoise.None, ProcessNoise.Proportional(0.01), ProcessNoise.Additive(0.1).WithEta(1e-4),
            ProcessNoise.Additive([0.1, 0, 0.3]), ProcessNoise.Additive(Covariance),
        ];
        Assert.All(drifts, drift => AssertRoundTrips(Options with { ProcessNoise = drift }));
        AssertRoundTrips(Options with { Transform = UnscentedTransform.Scaled(0.5, 2, 1), Prior = Belief.Diagonal([1, 2, 3], [4, 5, 6]) });
        AssertRoundTrips(Options with { Transform = UnscentedTransform.WithSpread(1.5), Prior = Belief.Full([1, 2, 3], Covariance) });

        // A prior may be what another learner reached, in either form and in mid-episode.
        foreach (var drift in drifts)
        {
            var learner = Learner.XktdV(Features.Raw(3), Options with { ProcessNoise = drift });
            AssertRoundTrips(Options with { Prior = learner.Fold(Core.Sample.Values(3, 5, firstEnding: 5)).Belief });
        }
    }

    [Fact]
    public void The_other_options_come_back_the_same()
    {
        AssertRoundTrips(new TdOptions { Discount = 1, LearningRate = LearningRate.Constant(0.1) });
        AssertRoundTrips(new TdOptions { Discount = 1, LearningRate = LearningRate.Decaying(0.1, 0), InitialParameters = [1, 2] });
        AssertRoundTrips(new LstdOptions { Discount = 0.5, PriorVariance = 3, NoiseVariance = 4 });
        AssertRoundTrips(new FitOptions { Discount = 0.9 });
        FeatureSpec[] recipes = [FeatureSpec.Tabular, FeatureSpec.Tiles(2, 3), FeatureSpec.Perceptron(4, 2)];
        var named = new FitOptions { Discount = 1, Algorithm = Algorithm.KtdQ, Transform = UnscentedTransform.Plain(1), Seed = -7 };
        Assert.All(recipes, recipe => AssertRoundTrips(named with { Features = recipe }));
    }

    [Fact]
    public void A_person_can_write_them()
    {
        const string Text = """
            { "discount": 0.9, "processNoise": { "eta": 0.01 }, "prior": { "mean": [1, 2], "covariance": [[2, 1], [1, 2]] } }
            """;
        var prior = Belief.Full([1, 2], new double[,] { { 2, 1 }, { 1, 2 } });
        var expected = new KtdOptions { Discount = 0.9, ProcessNoise = ProcessNoise.Proportional(0.01), Prior = prior };
        Assert.Equal(expected, JsonSerializer.Deserialize<KtdOptions>(Text, JsonSerializerOptions.Web));
        Assert.Equal("""{"eta":0.01,"additive":0}""", JsonSerializer.Serialize(expected.ProcessNoise, JsonSerializerOptions.Web));
    }

    [Theory]
    [InlineData(""" "ProcessNoise": { "Etta": 0.1 } """, "'Etta' does not belong")]
    [InlineData(""" "ProcessNoise": { "Eta": -1 } """, "η must be zero or positive")]
    [InlineData(""" "ProcessNoise": { "Additive": [[1, 2], [2]] } """, "row has dimension 1")]
    [InlineData(""" "ProcessNoise": 0.1 """, "no ProcessNoise")]
    [InlineData(""" "Transform": { "Alpha": 1 } """, "'Beta' is missing")]
    [InlineData(""" "Prior": { "Mean": [0, 0], "Covariance": [[1, 2], [2, 1]] } """, "not positive definite")]
    [InlineData(""" "Prior": { "Mean": [0], "Form": "factor", "Stored": [[0]], "Ceilings": [1] } """, "must be positive")]
    [InlineData(""" "Prior": { "Mean": [0,0], "Form": "covariance", "Stored": [[1,0],[2,1]], "Ceilings": [9,9] } """, "positive definite")]
    public void A_fault_is_named(string member, string reason)
    {
        var failure = Assert.Throws<JsonException>(() => JsonSerializer.Deserialize<KtdOptions>($$"""{ "Discount": 1, {{member}} }"""));
        Assert.Contains(reason, failure.Message);
    }

    private static void AssertRoundTrips<T>(T options)
    {
        Assert.Equal(options, JsonSerializer.Deserialize<T>(JsonSerializer.Serialize(options)));
        var generated = JsonSerializer.Serialize(options, typeof(T), Generated.Default);
        Assert.Equal(options, JsonSerializer.Deserialize(generated, typeof(T), Generated.Default));
    }

    /// <summary>As a trimmed or Native AOT program would have it.</summary>
    [JsonSourceGenerationOptions(JsonSerializerDefaults.Web)]
    [JsonSerializable(typeof(KtdOptions))]
    [JsonSerializable(typeof(TdOptions))]
    [JsonSerializable(typeof(LstdOptions))]
    [JsonSerializable(typeof(FitOptions))]
    private sealed partial class Generated : JsonSerializerContext;
}
