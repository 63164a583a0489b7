namespace Ktd.Functional;

/// <summary>Checked bounds for each coordinate of an observation.</summary>
internal sealed class Box
{
    private readonly Bounds[] axes;

    public Box(IReadOnlyList<Bounds> bounds)
    {
        axes = [.. bounds];
        Require.AtLeast(axes.Length, 1, "number of coordinates");
        for (var axis = 0; axis < axes.Length; axis++)
        {
            Require.Positive(Extent(axis), $"extent (max − min) of coordinate {axis}");
        }
    }

    public int Dimension => axes.Length;

    public double Extent(int axis) => axes[axis].Max - axes[axis].Min;

    /// <summary>A coordinate rescaled so that its bounds are 0 and 1.</summary>
    public double Unit(double[] observation, int axis) => (observation[axis] - axes[axis].Min) / Extent(axis);

    public double GridSize(int perAxis) => Math.Pow(perAxis, Dimension);

    public void Describe(IDescription description) =>
        description.AddNumbers("box", axes.SelectMany(axis => new[] { axis.Min, axis.Max }));
}
