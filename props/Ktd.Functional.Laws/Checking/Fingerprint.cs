using System.Collections.Concurrent;
using System.Reflection;
using System.Runtime.InteropServices;

namespace Ktd.Functional.Laws;

/// <summary>
/// Every number and string that can be reached from a value, private fields included. <c>Equals</c> cannot show that a
/// value was mutated, since the value from before is gone.
/// </summary>
internal sealed class Fingerprint
{
    private const BindingFlags OwnFields = BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.DeclaredOnly;

    private static readonly ConcurrentDictionary<Type, FieldInfo[]> Fields = new();

    // A lazy result, and the scratch space of a model or reducer, are no part of a value that refers to them.
    private static readonly Type[] Machinery =
        [typeof(Delegate), typeof(MemberInfo), typeof(Pointer), typeof(Lazy<>), typeof(Model<>), typeof(Reducer<,>)];

    private readonly List<object?> leaves = [];

    public Fingerprint(object? root)
    {
        var seen = new Dictionary<object, int>(ReferenceEqualityComparer.Instance);
        var pending = new Stack<object?>([root]);
        while (pending.TryPop(out var value))
        {
            if (value is null or string or Enum || value.GetType().IsPrimitive)
            {
                leaves.Add(value);
            }
            else if (value is double[] numbers)
            {
                leaves.Add(Convert.ToBase64String(MemoryMarshal.AsBytes(numbers.AsSpan())));
            }
            else if (!seen.TryAdd(value, seen.Count))
            {
                leaves.Add(seen[value]);
            }
            else
            {
                leaves.Add(value.GetType());
                foreach (var part in PartsOf(value))
                {
                    pending.Push(part);
                }
            }
        }
    }

    /// <summary>Equal by the type's own rule, or field by field for a type that has none.</summary>
    public static bool Same<T>(T left, T right) => EqualityComparer<T>.Default.Equals(left, right) || new Fingerprint(left).Matches(right);

    public bool Matches(object? value) => leaves.SequenceEqual(new Fingerprint(value).leaves);

    private static IEnumerable<object?> PartsOf(object value) =>
        value is Array array ? array.Cast<object?>() : Fields.GetOrAdd(value.GetType(), FieldsOf).Select(field => field.GetValue(value));

    private static FieldInfo[] FieldsOf(Type type) =>
        Lineage(type).Any(IsMachinery) ? [] : [.. Lineage(type).SelectMany(ancestor => ancestor.GetFields(OwnFields))];

    private static bool IsMachinery(Type type) => Machinery.Contains(type.IsGenericType ? type.GetGenericTypeDefinition() : type);

    private static IEnumerable<Type> Lineage(Type? type) => type is null ? [] : Lineage(type.BaseType).Append(type);
}
