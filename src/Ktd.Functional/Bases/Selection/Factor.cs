namespace Ktd.Functional;

/// <summary>How a factor reads its column. Snapshots hold these numbers.</summary>
internal enum Shape
{
    /// <summary>The number itself.</summary>
    Line,

    /// <summary>How far the number is above the knot, or 0.</summary>
    HingeAbove,

    /// <summary>How far the number is below the knot, or 0.</summary>
    HingeBelow,

    /// <summary>1 if the number is above the knot.</summary>
    StepAbove,

    /// <summary>1 if the number is not above the knot.</summary>
    StepBelow,

    /// <summary>1 if the text is among some values.</summary>
    Among,

    /// <summary>1 if the text is not among them.</summary>
    NotAmong,
}

/// <summary>A simple function of one column.</summary>
/// <param name="Shape">Which function.</param>
/// <param name="Column">Its place among the inputs: the numbers, their logarithms, their score and the texts.</param>
/// <param name="Knot">Where a hinge bends or a step rises, in the units of that input.</param>
/// <param name="Levels">The places of a text factor's values among its column's, in ascending order.</param>
internal readonly record struct Factor(Shape Shape, int Column, double Knot = 0, Items<int> Levels = default)
{
    public bool IsHinge => Shape is Shape.HingeAbove or Shape.HingeBelow;

    public bool IsStep => Shape is Shape.StepAbove or Shape.StepBelow;

    public bool IsText => Shape is Shape.Among or Shape.NotAmong;

    /// <summary>The factor that is not zero just where this one is. A line is its own.</summary>
    public Factor Mirror => this with
    {
        Shape = Shape switch
        {
            Shape.HingeAbove => Shape.HingeBelow,
            Shape.HingeBelow => Shape.HingeAbove,
            Shape.StepAbove => Shape.StepBelow,
            Shape.StepBelow => Shape.StepAbove,
            Shape.Among => Shape.NotAmong,
            Shape.NotAmong => Shape.Among,
            _ => Shape,
        },
    };

    /// <summary>What it shares with its mirror: the one of the two that is on above the knot, or among the values.</summary>
    public Factor Split => Shape is Shape.HingeBelow or Shape.StepBelow or Shape.NotAmong ? Mirror : this;

    /// <summary>Its value at a standardised number, or at the place of a text value, which is −1 for one that has none.</summary>
    public double At(double input) => Shape switch
    {
        Shape.Line => input,
        Shape.HingeAbove => double.MaxNative(input - Knot, 0),
        Shape.HingeBelow => double.MaxNative(Knot - input, 0),
        Shape.StepAbove => input > Knot ? 1 : 0,
        Shape.StepBelow => input > Knot ? 0 : 1,
        Shape.Among => Holds(input) ? 1 : 0,
        _ => Holds(input) ? 0 : 1,
    };

    private bool Holds(double place) => Levels.All.AsSpan().Contains((int)place);
}
