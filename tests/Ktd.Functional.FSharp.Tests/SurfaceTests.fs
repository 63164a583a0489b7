/// Keeps the F# surface complete, and keeps it from changing by accident.
module FSharpTests.SurfaceTests

open System
open System.IO
open System.Reflection
open System.Reflection.Metadata
open System.Reflection.PortableExecutable
open System.Text.RegularExpressions
open Microsoft.FSharp.Reflection
open Xunit
open Ktd.Functional
open Ktd.Functional.FSharp
open FSharpTests.Sample

let private surface = typeof<KtdError>.Assembly

let private declared =
    BindingFlags.Public ||| BindingFlags.Static ||| BindingFlags.Instance ||| BindingFlags.DeclaredOnly

/// "Type.Member" once for each overload that the F# assembly's compiled code refers to.
let private called: string list =
    use image = new PEReader(File.OpenRead surface.Location)
    let metadata = image.GetMetadataReader()

    let definition (handle: EntityHandle) =
        if handle.Kind = HandleKind.TypeSpecification then
            let specification = metadata.GetTypeSpecification(TypeSpecificationHandle.op_Explicit handle)
            let mutable blob = metadata.GetBlobReader specification.Signature

            // A generic instance is its marker, a byte for class or struct, and then the generic type.
            let isGeneric = blob.ReadSignatureTypeCode() = SignatureTypeCode.GenericTypeInstance
            if isGeneric && blob.ReadByte() > 0uy then blob.ReadTypeHandle() else handle
        else
            handle

    seq {
        for handle in metadata.MemberReferences do
            let call = metadata.GetMemberReference handle
            let owner = definition call.Parent

            if owner.Kind = HandleKind.TypeReference then
                let name = metadata.GetTypeReference(TypeReferenceHandle.op_Explicit owner).Name
                $"%s{metadata.GetString name}.%s{metadata.GetString call.Name}", metadata.GetBlobBytes call.Signature
    }
    |> Seq.distinct
    |> Seq.map fst
    |> List.ofSeq

/// What F# can use as it stands: equality, printing, collections, and properties that need no conversion.
let private needsNoWrapper (method: MethodInfo) : bool =
    let isOption = method.DeclaringType.Name.EndsWith "Options"

    let isAwkward =
        Regex.IsMatch(method.ReturnType.Name, "^(ValueTuple|Option)`")
        || (not method.ReturnType.IsGenericParameter
            && NullabilityInfoContext().Create(method.ReturnParameter).ReadState = NullabilityState.Nullable)

    method.GetBaseDefinition() <> method
    || Regex.IsMatch(method.Name, @"^(op_.*|Equals|Deconstruct|<Clone>\$|GetEnumerator|ContainsKey)$")
    || (method.Name.StartsWith "get_" && not method.IsStatic && (isOption || not isAwkward))
    // Every option must be set from a field of its settings record.
    || (method.Name.StartsWith "set_" && not isOption)
    // The F# forms return Result, and are built on the method that throws.
    || method.ReturnType.Name = "Fin`1"

let private capabilities (assembly: Assembly) : MethodInfo list =
    [
        for owner in assembly.GetExportedTypes() do
            if not (owner.IsSubclassOf typeof<Delegate>) then
                for method in owner.GetMethods declared do
                    if not (needsNoWrapper method) then
                        method
    ]

let private missingFrom (calls: string list) (wanted: MethodInfo list) : string list =
    let nameOf (method: MethodInfo) = $"%s{method.DeclaringType.Name}.%s{method.Name}"
    let counts = calls |> List.countBy id |> Map

    [
        for name, overloads in wanted |> List.countBy nameOf do
            if overloads > (counts |> Map.tryFind name |> Option.defaultValue 0) then
                name
    ]

[<Fact>]
let ``F# calls every overload of every public method of the core`` () =
    let wanted = capabilities typeof<Belief>.Assembly
    missingFrom called wanted |> shouldEqual []

[<Fact>]
let ``F# wraps each method of the environments that has a Func, a Nullable or a struct tuple`` () =
    let isAwkward (method: MethodInfo) = Regex.IsMatch(string method, "Func`|Nullable`|ValueTuple`")
    let wanted = capabilities typeof<Environments.Pendulum>.Assembly |> List.filter isAwkward
    Assert.NotEmpty wanted
    missingFrom called wanted |> shouldEqual []

[<Fact>]
let ``a missing overload would be noticed`` () =
    let fewer = called |> List.removeAt (List.findIndex ((=) "Kalman.Correct") called)
    Assert.Contains("Kalman.Correct", missingFrom fewer (capabilities typeof<Belief>.Assembly))

// Types nest only a few deep.
// fsharplint:disable-next-line EnsureTailCallDiagnosticsInRecursiveFunctions
let rec private show (shown: Type) : string =
    let parts = shown.GetGenericArguments() |> Array.map show

    if shown.IsGenericParameter then $"'%s{shown.Name}"
    elif FSharpType.IsFunction shown then $"(%s{parts[0]} -> %s{parts[1]})"
    elif shown.Name.StartsWith "Tuple`" then $"""(%s{String.concat " * " parts})"""
    elif shown.IsGenericType then $"""%s{shown.Name.Split('`')[0]}<%s{String.concat ", " parts}>"""
    else shown.Name

let private signatures: string list =
    [
        for owner in surface.GetExportedTypes() do
            let field (property: PropertyInfo) = $"%s{property.Name}: %s{show property.PropertyType}"

            if FSharpType.IsModule owner then
                for method in owner.GetMethods declared do
                    let parameters =
                        [
                            for parameter in method.GetParameters() ->
                                $"%s{parameter.Name}: %s{show parameter.ParameterType} -> "
                        ]

                    $"""%s{owner.Name}.%s{method.Name}: %s{String.concat "" parameters}%s{show method.ReturnType}"""
            elif FSharpType.IsRecord owner then
                $"""%s{show owner} = {{ %s{FSharpType.GetRecordFields owner |> Array.map field |> String.concat "; "} }}"""
            elif FSharpType.IsUnion owner && not owner.IsNested then
                for case in FSharpType.GetUnionCases owner do
                    $"""%s{show owner}.%s{case.Name} of %s{case.GetFields() |> Array.map field |> String.concat " * "}"""
    ]
    |> List.sort

[<Fact>]
let ``no signature needs a Func, a LanguageExt type, a Nullable or a struct tuple`` () =
    signatures
    |> List.filter (Regex @"\b(Func|Fin|Validation|Option|Seq|Nullable|ValueTuple)<").IsMatch
    |> shouldEqual []

[<Fact>]
let ``the surface is the reviewed one`` () =
    let reviewed = File.ReadAllLines(inRepository "src/Ktd.Functional.FSharp/Surface.txt") |> List.ofArray

    let received = Path.Combine(AppContext.BaseDirectory, "Surface.txt")
    File.WriteAllLines(received, signatures)

    let changes =
        [ for line in List.except signatures reviewed -> $"- %s{line}" ]
        @ [ for line in List.except reviewed signatures -> $"+ %s{line}" ]

    Assert.True(
        changes.IsEmpty,
        $"""If this is meant, copy %s{received} over the reviewed file:%s{"\n" + String.concat "\n" changes}"""
    )
