namespace Ktd.Functional;

/// <summary>Cosines of every frequency up to some order on each axis.</summary>
internal sealed class FourierFamily() : BoxFamily("fourier", "N")
{
    protected override void Check(int[] sizes) => Require.AtLeast(sizes[0], 1, "Fourier order");

    protected override double CoverSize(int dimension, int[] sizes) => Math.Pow(sizes[0] + 1.0, dimension);

    protected override Features<double[]> Cover(Bounds[] box, int[] sizes) => Features.Fourier(box, sizes[0]);

    protected override IEnumerable<string> CoverNames(double count) => Numbered("cosine", count);
}
