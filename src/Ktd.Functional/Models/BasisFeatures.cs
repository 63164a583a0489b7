using System.Numerics.Tensors;

namespace Ktd.Functional;

internal sealed class PolynomialFeatures : Features<double[]>
{
    private readonly int dimension;

    // Each monomial is an earlier one times one coordinate.
    private readonly (int Parent, int Axis)[] monomials;

    public PolynomialFeatures(int dimension, int degree)
        : base(Count(Require.AtLeast(dimension, 1, "dimension"), Require.AtLeast(degree, 0, "degree")), "polynomial features")
    {
        this.dimension = dimension;
        var terms = new List<(int Parent, int Axis)> { (0, 0) };
        for (var parent = 0; terms.Count < ParameterCount; parent++)
        {
            terms.AddRange(Enumerable.Range(terms[parent].Axis, dimension - terms[parent].Axis).Select(axis => (parent, axis)));
        }

        monomials = [.. terms];
    }

    internal override FeatureVector Write(double[] observation, Span<double> values, Span<int> indices)
    {
        Require.Observation(observation, dimension);
        values[0] = 1;
        for (var k = 1; k < values.Length; k++)
        {
            values[k] = values[monomials[k].Parent] * observation[monomials[k].Axis];
        }

        return new(values);
    }

    internal override void Describe(IDescription description) =>
        description.Add("model", $"{ParameterCount} monomials of {dimension} numbers");

    private static double Count(int dimension, int degree)
    {
        var count = 1.0;
        for (var k = 1; k <= Math.Min(dimension, degree) && double.IsFinite(count); k++)
        {
            count = count * ((double)Math.Max(dimension, degree) + k) / k;
        }

        return count;
    }
}

/// <summary>A Gaussian on a grid is a product of one factor from each axis, so it takes d·N exponentials, not Nᵈ.</summary>
internal sealed class RbfGridFeatures : Features<double[]>
{
    private readonly Box box;
    private readonly int perAxis;
    private readonly double[] unitWidths;

    public RbfGridFeatures(Box box, int perAxis, double? width)
        : base(box.GridSize(Require.AtLeast(perAxis, 2, "number of centres on each axis")), "RBF features")
    {
        this.box = box;
        this.perAxis = perAxis;
        double UnitWidth(int axis) => width is { } given ? Require.Positive(given, "RBF width") / box.Extent(axis) : 1.0 / (perAxis - 1);
        unitWidths = [.. Enumerable.Range(0, box.Dimension).Select(UnitWidth)];
    }

    internal override FeatureVector Write(double[] observation, Span<double> values, Span<int> indices)
    {
        Require.Observation(observation, box.Dimension);
        values[0] = 1;
        for (int axis = box.Dimension - 1, filled = 1; axis >= 0; axis--, filled *= perAxis)
        {
            var x = box.Unit(observation, axis);
            for (var centre = perAxis - 1; centre >= 0; centre--)
            {
                var distance = (x - ((double)centre / (perAxis - 1))) / unitWidths[axis];
                var factor = Math.Exp(-0.5 * distance * distance);
                for (var k = 0; k < filled; k++)
                {
                    values[(centre * filled) + k] = values[k] * factor;
                }
            }
        }

        return new(values);
    }

    internal override void Describe(IDescription description)
    {
        description.Add("model", $"RBF grid of {perAxis}");
        box.Describe(description);
        description.AddNumbers("widths", unitWidths);
    }
}

internal sealed class RbfFeatures : Features<double[]>
{
    private readonly double[][] centres;
    private readonly double width;

    public RbfFeatures(double[][] centres, double width)
        : base(centres.Length, "RBF features")
    {
        (this.centres, this.width) = (centres, Require.Positive(width, "RBF width"));
        Require.AtLeast(centres[0].Length, 1, "dimension of an RBF centre");
        foreach (var centre in centres)
        {
            Require.Length(centre.Length, centres[0].Length, "RBF centre");
            Require.Finite(centre, "RBF centre");
        }
    }

    internal override FeatureVector Write(double[] observation, Span<double> values, Span<int> indices)
    {
        Require.Observation(observation, centres[0].Length);
        for (var k = 0; k < values.Length; k++)
        {
            var distance = TensorPrimitives.Distance<double>(observation, centres[k]) / width;
            values[k] = -0.5 * distance * distance;
        }

        TensorPrimitives.Exp(values, values);
        return new(values);
    }

    internal override void Describe(IDescription description)
    {
        description.Add("model", $"{ParameterCount} RBFs");
        description.Add("width", width);
        description.AddNumbers("centres", centres.SelectMany(centre => centre));
    }
}

internal sealed class FourierFeatures(Box box, int order)
    : Features<double[]>(Math.Pow(Require.AtLeast(order, 0, "Fourier order") + 1.0, box.Dimension), "Fourier features")
{
    internal override FeatureVector Write(double[] observation, Span<double> values, Span<int> indices)
    {
        Require.Observation(observation, box.Dimension);
        values[0] = 0;
        for (int axis = box.Dimension - 1, filled = 1; axis >= 0; axis--, filled *= order + 1)
        {
            var angle = Math.PI * box.Unit(observation, axis);
            for (var k = 1; k <= order; k++)
            {
                TensorPrimitives.Add(values[..filled], k * angle, values.Slice(k * filled, filled));
            }
        }

        TensorPrimitives.Cos(values, values);
        return new(values);
    }

    internal override void Describe(IDescription description)
    {
        description.Add("model", $"Fourier basis of order {order}");
        box.Describe(description);
    }
}

internal sealed class TileFeatures(Box box, int tilings, int perAxis)
    : Features<double[]>(Count(box, tilings, perAxis), "tile coding", tilings)
{
    private static double Count(Box box, int tilings, int perAxis) =>
        Require.AtLeast(tilings, 1, "number of tilings") * box.GridSize(Require.AtLeast(perAxis, 1, "number of tiles on each axis"));

    internal override FeatureVector Write(double[] observation, Span<double> values, Span<int> indices)
    {
        Require.Observation(observation, box.Dimension);

        // Tiles are a little wider than extent/N, so that the most shifted grid still covers the box.
        var tilesAcross = perAxis - ((Width - 1.0) / Width);
        for (var tiling = 0; tiling < Width; tiling++)
        {
            var cell = tiling;
            for (var axis = 0; axis < box.Dimension; axis++)
            {
                // Odd multiples keep the grids from lining up along the diagonal.
                var shift = (double)((long)tiling * ((2 * axis) + 1) % Width) / Width;
                var position = (Math.Clamp(box.Unit(observation, axis), 0, 1) * tilesAcross) + shift;
                cell = (cell * perAxis) + Math.Min((int)position, perAxis - 1);
            }

            (indices[tiling], values[tiling]) = (cell, 1);
        }

        return new(values, indices);
    }

    internal override void Describe(IDescription description)
    {
        description.Add("model", $"{Width} tilings of {perAxis}");
        box.Describe(description);
    }
}
