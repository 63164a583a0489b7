namespace Ktd.Functional;

/// <summary>The places of what factors read: the standardised numbers, their logarithms, their score, and then the texts.</summary>
internal readonly record struct Inputs(int Numbers, int Texts)
{
    public int Score => 2 * Numbers;

    public int Count => Text(Texts);

    public static Inputs Of(Basis basis) => new(basis.Scalings.Count, basis.Levels.Count);

    /// <summary>
    /// The logarithm of a column that is always positive, flat below its least value. For any other it is log(1 + |x|), with x's sign.
    /// </summary>
    public static double Logarithm(double number, Scaling scaling) =>
        scaling.Range.Min > 0 ? Math.Log(Math.Max(number, scaling.Range.Min)) : Math.CopySign(Math.Log(1 + Math.Abs(number)), number);

    public int Log(int number) => Numbers + number;

    public int Text(int text) => Score + 1 + text;
}
