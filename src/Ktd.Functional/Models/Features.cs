namespace Ktd.Functional;

/// <summary>Writes an observation's features. The span starts as zeros.</summary>
public delegate void FeatureWriter<in TObservation>(TObservation observation, Span<double> features);

/// <summary>Writes an observation's non-zero features and their indices, in any order, and returns how many there are.</summary>
public delegate int SparseFeatureWriter<in TObservation>(TObservation observation, Span<int> indices, Span<double> values);

/// <summary>The span of one coordinate of an observation.</summary>
/// <param name="Min">The low end.</param>
/// <param name="Max">The high end, above the low one.</param>
public readonly record struct Bounds(double Min, double Max);

/// <summary>Makes linear models. On a grid, the last coordinate varies fastest.</summary>
public static class Features
{
    /// <summary>The observation's own numbers, with nothing added.</summary>
    public static Features<double[]> Raw(int dimension) => new RawFeatures(dimension);

    /// <summary>One feature that is always 1.</summary>
    public static Features<TObservation> Constant<TObservation>() => Dense<TObservation>(1, (_, features) => features[0] = 1);

    /// <summary>Your own features, from a function that returns them.</summary>
    public static Features<TObservation> FromFunction<TObservation>(int count, Func<TObservation, double[]> features) =>
        Raw(count).Adapt(features);

    /// <summary>Your own features, written in place so that nothing is allocated.</summary>
    public static Features<TObservation> Dense<TObservation>(int count, FeatureWriter<TObservation> write) =>
        new DenseFeatures<TObservation>(count, write);

    /// <summary>Your own features, of which at most <paramref name="maxNonZeros"/> are not zero. Repeated indices add up.</summary>
    public static Features<TObservation> Sparse<TObservation>(int count, int maxNonZeros, SparseFeatureWriter<TObservation> write) =>
        new SparseFeatures<TObservation>(count, maxNonZeros, write);

    /// <summary>One parameter for each of the states 0 to <paramref name="count"/> − 1.</summary>
    public static Features<int> Tabular(int count) => Tabular(Enumerable.Range(0, ModelSize.Checked(count, "table")));

    /// <summary>One parameter for each of these states, in order. Any other state is an error.</summary>
    public static Features<TObservation> Tabular<TObservation>(IEnumerable<TObservation> states)
        where TObservation : notnull
    {
        if (typeof(TObservation).IsArray)
        {
            throw Fail.Setting($"A table cannot look up arrays, which compare by identity. Make each state a tuple or a record.");
        }

        return new TableFeatures<TObservation>(new(states, "state"));
    }

    /// <summary>Every monomial up to a total degree, by rising degree: 1, x, y, x², xy, y², …</summary>
    public static Features<double[]> Polynomial(int dimension, int degree) => new PolynomialFeatures(dimension, degree);

    /// <summary>Gaussian kernels exp(−‖x − centre‖²/2w²) on an even grid that includes the box's corners.</summary>
    /// <param name="box">The span of each coordinate.</param>
    /// <param name="perAxis">The number of centres along each coordinate.</param>
    /// <param name="width">w in every direction. By default it is each coordinate's grid spacing.</param>
    public static Features<double[]> Rbf(IReadOnlyList<Bounds> box, int perAxis, double? width = null) =>
        new RbfGridFeatures(new Box(box), perAxis, width);

    /// <summary>Gaussian kernels exp(−‖x − centre‖²/2w²) at the given centres.</summary>
    public static Features<double[]> RbfAt(IEnumerable<double[]> centres, double width) =>
        new RbfFeatures([.. centres.Select(centre => centre.ToArray())], width);

    /// <summary>cos(π·k·x) for every k in {0, …, order}ᵈ, with x scaled to the unit box. The first is the constant.</summary>
    public static Features<double[]> Fourier(IReadOnlyList<Bounds> box, int order) => new FourierFeatures(new Box(box), order);

    /// <summary>Tile coding: a 1 in one cell of each of several offset grids. Points outside the box take the nearest cell.</summary>
    public static Features<double[]> Tiles(IReadOnlyList<Bounds> box, int tilings, int perAxis) =>
        new TileFeatures(new Box(box), tilings, perAxis);
}
