namespace Ktd.Functional.FSharp

open System
open System.Reflection
open System.Text.Json
open System.Text.Json.Serialization
open Microsoft.FSharp.Reflection
open Ktd.Functional

/// System.Text.Json refuses unions. This writes one as an array: the name of its case, and then its fields.
type internal UnionConverter() =
    inherit JsonConverter<obj>()

    static let anyAccess = BindingFlags.Public ||| BindingFlags.NonPublic

    override _.CanConvert(candidate: Type) : bool =
        let isList = candidate.IsGenericType && candidate.GetGenericTypeDefinition() = typedefof<obj list>
        not isList && FSharpType.IsUnion(candidate, anyAccess)

    override _.Write(writer: Utf8JsonWriter, value: obj, options: JsonSerializerOptions) : unit =
        let case, values = FSharpValue.GetUnionFields(value, value.GetType(), anyAccess)
        writer.WriteStartArray()
        writer.WriteStringValue case.Name

        for field, fieldValue in Array.zip (case.GetFields()) values do
            JsonSerializer.Serialize(writer, fieldValue, options.GetTypeInfo field.PropertyType)

        writer.WriteEndArray()

    override _.Read(reader: byref<Utf8JsonReader>, union: Type, options: JsonSerializerOptions) : obj =
        let parts = JsonElement.ParseValue(&reader).EnumerateArray() |> Seq.toArray
        let name = parts[0].GetString()
        let case = FSharpType.GetUnionCases(union, anyAccess) |> Array.find (fun case -> case.Name = name)
        let read (field: PropertyInfo) (part: JsonElement) = part.Deserialize(options.GetTypeInfo field.PropertyType)
        FSharpValue.MakeUnion(case, Array.map2 read (case.GetFields()) parts[1..], anyAccess)

/// States of any learner or combinator to and from bytes, which no other learner can load.
[<RequireQualifiedAccess>]
module Checkpoint =
    /// `create` with a name for this version of your own functions, observations to try them on, and your own JSON options.
    let createWith
        (label: string option)
        (probes: obj list)
        (json: JsonSerializerOptions option)
        (learner: Reducer<'State, 'Input>)
        : Checkpointer<'State> =
        let withUnions =
            match json with
            | Some own -> JsonSerializerOptions own
            | None -> JsonSerializerOptions()

        withUnions.Converters.Add(UnionConverter())
        let options = CheckpointOptions(Label = Option.toObj label, Probes = toList probes, Json = withUnions)
        Checkpoint.Checkpointer(learner, options)

    /// The checkpointer of a learner. Make it once. Keys and states may be records, unions, tuples and collections of them.
    let create (learner: Reducer<'State, 'Input>) : Checkpointer<'State> = createWith None [] None learner

    /// The bytes of a state.
    let save (checkpointer: Checkpointer<'State>) (state: 'State) : byte array = checkpointer.Save state

    /// The state that the bytes hold.
    let load (checkpointer: Checkpointer<'State>) (bytes: byte array) : 'State = checkpointer.Load(ReadOnlyMemory bytes)

    /// The state, or why the bytes do not hold one of this learner's.
    let tryLoad (checkpointer: Checkpointer<'State>) (bytes: byte array) : Result<'State, KtdError> =
        KtdError.catch (load checkpointer) bytes
