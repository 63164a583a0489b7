namespace Ktd.Functional;

/// <summary>A network over the linear features.</summary>
internal sealed class PerceptronFamily() : BasisFamily("mlp", "H[,H]")
{
    private const int MaxLayers = 8;

    public override bool IsNetwork => true;

    public override bool HasParameterPerValue => false;

    public override double Size(Basis basis)
    {
        var hidden = basis.Spec.Sizes.All;
        return hidden.Prepend(basis.Inputs).Zip(hidden.Append(1), (fanIn, units) => (fanIn + 1.0) * units).Sum();
    }

    public override Features<Observation> Build(Basis basis) => throw new InvalidOperationException("A network has no linear features.");

    public override Model<Observation> BuildModel(Basis basis, long seed)
    {
        var linear = (basis with { Spec = FeatureSpec.Linear }).ToFeatures();
        return Model.Perceptron(basis.Inputs, basis.Spec.Sizes.All, seed).Adapt<Observation>(state => linear.Of(state)[1..]);
    }

    public override IEnumerable<string> Names(Basis basis) => Numbered("weight", Size(basis));

    public override IEnumerable<FeatureSpec> Richer(Basis basis) => Enumerable.Range(1, 7).Reverse().Select(FeatureSpec.Polynomial);

    public override bool IsEmpty(Basis basis) => basis.Inputs == 0;

    protected override bool Takes(int count) => count >= 1;

    protected override void Check(int[] sizes)
    {
        if (sizes.Length is < 1 or > MaxLayers)
        {
            throw Fail.Setting($"A perceptron must have from 1 to {MaxLayers} hidden layers, but has {sizes.Length}.");
        }

        Array.ForEach(sizes, units => Require.AtLeast(units, 1, "width of a hidden layer"));
    }
}
