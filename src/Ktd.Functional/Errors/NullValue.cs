namespace Ktd.Functional;

/// <summary>
/// Tells a null that is a value from one that is missing. F# represents <c>None</c>, <c>()</c> and the empty case of some
/// unions as null, and they are as good a state, action or key as any other.
/// </summary>
internal static class NullValue<T>
{
    /// <summary>What null stands for in this type, for messages. Empty where it stands for nothing.</summary>
    public static string Name { get; } = NameIn(typeof(T));

    public static bool IsValid => Name.Length > 0;

    private static string NameIn(Type type) => (type.Namespace, type.Name) switch
    {
        ("Microsoft.FSharp.Core", "FSharpOption`1") => "None",
        ("Microsoft.FSharp.Core", "Unit") => "()",
        _ => UsesNullAsTrueValue(type) ? "the case without fields" : "",
    };

    private static bool UsesNullAsTrueValue(Type type)
    {
        const int Flag = 8;
        return type.CustomAttributes.Any(attribute =>
            attribute.AttributeType.FullName == "Microsoft.FSharp.Core.CompilationRepresentationAttribute"
            && attribute.ConstructorArguments is [{ Value: int flags }]
            && (flags & Flag) != 0);
    }
}
