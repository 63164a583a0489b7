using System.Reflection;
using Microsoft.Extensions.DependencyInjection;
using Orleans.Serialization;

namespace Ktd.Functional.Orleans.Tests;

public class SerializationTests
{
    private static readonly ServiceProvider Services = new ServiceCollection().AddSerializer().BuildServiceProvider();
    private static readonly Serializer Wire = Services.GetRequiredService<Serializer>();
    private static readonly Observation Row = Observation.Of([1.5, -2], ["pro"]);

    [Fact]
    public void Every_kind_of_input_crosses_the_network_whole()
    {
        var next = Observation.Of("x");
        var plain = new Transition<Observation>(Row, 3, next, Ending.Truncated) { NoiseVariance = 2, Discount = 0.5, Weight = 4 };
        var acted = new Transition<string, int>("a", 7, 3, "b", Ending.Truncated) { NoiseVariance = 2, Discount = 0.5, Weight = 4 };

        AssertCrosses(plain);
        AssertCrosses(acted.WithNextAction(9));
        AssertCrosses(new TimeStep<Observation>(Row, 3, Ending.Terminated));
        AssertCrosses(new TimeStep<string, int>("a", 7, 3, Ending.Truncated));
        Assert.False(Cross(acted).HasNextAction);
    }

    private static T Cross<T>(T input) => ((T[])Wire.Deserialize<Array>(Wire.SerializeToArray<Array>(new[] { input }))!)[0];

    /// <summary>A property that is added later fails this until the sample sets it, and then until it is carried.</summary>
    private static void AssertCrosses<T>(T input)
        where T : struct
    {
        var properties = typeof(T).GetProperties(BindingFlags.Public | BindingFlags.Instance);
        Assert.All(properties, property => Assert.NotEqual(property.GetValue(default(T)), property.GetValue(input)));
        Assert.Equal(input, Cross(input));
    }
}
