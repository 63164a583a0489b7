namespace Ktd.Functional;

/// <summary>A constant and a grid of Gaussians.</summary>
internal sealed class RbfFamily() : BoxFamily("rbf", "N")
{
    public override Ladder Candidates(LogProfile profile) =>
        profile.Schema.NumberNames.Count > 0 ? DenseLadder(3, 4, 6, 9, 13, 19) : Ladder.None;

    protected override void Check(int[] sizes) => Require.AtLeast(sizes[0], 2, "number of centres on each axis");

    protected override double CoverSize(int dimension, int[] sizes) => 1 + Math.Pow(sizes[0], dimension);

    protected override Features<double[]> Cover(Bounds[] box, int[] sizes) => Features.Rbf(box, sizes[0]).WithConstant();

    protected override IEnumerable<string> CoverNames(double count) => Numbered("rbf", count - 1).Prepend("constant");
}
