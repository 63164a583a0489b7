namespace Ktd.Functional;

/// <summary>Several grids of tiles, each shifted a little from the last.</summary>
internal sealed class TileFamily() : BoxFamily("tiles", "TxN")
{
    public override char Separator => 'x';

    public override bool IsSparse => true;

    public override bool SuitsDenseSums(Basis basis) => basis.Spec.Sizes[0] > 32 && basis.Size <= 5000;

    protected override void Check(int[] sizes)
    {
        Require.AtLeast(sizes[0], 1, "number of tilings");
        Require.AtLeast(sizes[1], 1, "number of tiles on each axis");
    }

    protected override double CoverSize(int dimension, int[] sizes) => sizes[0] * Math.Pow(sizes[1], dimension);

    protected override Features<double[]> Cover(Bounds[] box, int[] sizes) => Features.Tiles(box, sizes[0], sizes[1]);

    protected override IEnumerable<string> CoverNames(double count) => Numbered("tile", count);
}
