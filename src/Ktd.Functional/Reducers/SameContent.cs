using System.Collections;
using System.Diagnostics.CodeAnalysis;
using System.Reflection;

namespace Ktd.Functional;

/// <summary>Compares values whose types may have no equality of their own, such as arrays and the records that hold them.</summary>
internal static class SameContent
{
    // As deep as JSON goes. It also ends a cycle through private fields.
    private const int MaxDepth = 64;

    private const BindingFlags OwnFields = BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.DeclaredOnly;

    public static bool Holds<T>(T left, T right) => Holds(left, right, 0);

    private static bool Holds(object? left, object? right, int depth)
    {
        if (Equals(left, right))
        {
            return true;
        }

        if (left is null or string || right is null || left.GetType().IsPrimitive || depth > MaxDepth)
        {
            return false;
        }

        var sameParts = EqualityComparer<object?>.Create((first, second) => Holds(first, second, depth + 1));
        if (left is IEnumerable leftItems && right is IEnumerable rightItems)
        {
            return leftItems.Cast<object?>().SequenceEqual(rightItems.Cast<object?>(), sameParts);
        }

        return left.GetType() == right.GetType() && FieldValues(left).SequenceEqual(FieldValues(right), sameParts);
    }

    [UnconditionalSuppressMessage("Trimming", "IL2075", Justification = "A field that was trimmed away only goes unchecked.")]
    private static List<object?> FieldValues(object value)
    {
        var values = new List<object?>();
        for (var type = value.GetType(); type is not null; type = type.BaseType)
        {
            values.AddRange(type.GetFields(OwnFields).Select(field => field.GetValue(value)));
        }

        return values;
    }
}
