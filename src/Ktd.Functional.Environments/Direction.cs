namespace Ktd.Functional.Environments;

/// <summary>A move in the maze or on the grid, in clockwise order.</summary>
public enum Direction
{
    /// <summary>Toward the top.</summary>
    Up,

    /// <summary>Toward the right.</summary>
    Right,

    /// <summary>Toward the bottom.</summary>
    Down,

    /// <summary>Toward the left.</summary>
    Left,
}

internal static class Directions
{
    public static (int Right, int Up) Offset(this Direction direction) => direction switch
    {
        Direction.Up => (0, 1),
        Direction.Right => (1, 0),
        Direction.Down => (0, -1),
        Direction.Left => (-1, 0),
        _ => throw Check.Input($"The direction {(int)direction} is not Up, Right, Down or Left."),
    };
}
