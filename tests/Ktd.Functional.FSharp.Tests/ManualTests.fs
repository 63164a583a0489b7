/// Holds the code in the README and the docs to code that is compiled.
module FSharpTests.ManualTests

open System.IO
open System.Text.RegularExpressions
open Xunit
open FSharpTests.Sample

type Block = { Source: string option; Lines: string list }

let private linesOf (text: string) : string list =
    text.Split '\n' |> Seq.map _.Trim() |> Seq.filter ((<>) "") |> List.ofSeq

let private blocksOf (page: string) : Block list =
    let pattern =
        @"(?:<!-- example: (?<source>\S+) -->\s*)?```(?:csharp|cs|c#|fsharp|fs|f#)\r?\n(?<code>.*?)```"

    [
        for found in Regex.Matches(page, pattern, RegexOptions.Singleline ||| RegexOptions.IgnoreCase) do
            let source = found.Groups["source"]

            {
                Source = (if source.Success then Some source.Value else None)
                Lines = linesOf found.Groups["code"].Value
            }
    ]

/// The lines stand together and in order, but `// ...` skips any number, and imports may stand anywhere.
let private standsIn (source: string list) (block: string list) : bool =
    let imports, body =
        block
        |> List.filter (fun line -> not (Regex.IsMatch(line, "^#[ri] ")))
        |> List.partition (Regex @"^(using [\w. ]+;|open [\w.]+)$").IsMatch

    let pattern =
        body |> List.map (fun line -> if line = "// ..." then @"(?:.*\n)*?" else Regex.Escape line + @"\n")

    let text = source |> List.map (fun line -> line + "\n") |> String.concat ""

    not body.IsEmpty
    && imports |> List.forall (fun line -> List.contains line source)
    && Regex.IsMatch(text, "^" + String.concat "" pattern, RegexOptions.Multiline)

/// Whether a project of the solution compiles the file: C# takes its whole folder, and F# lists its files.
let private isCompiled (path: string) : bool =
    Regex.Matches(File.ReadAllText(inRepository "Ktd.Functional.sln"), @"""([^""]+\.[cf]sproj)""")
    |> Seq.map (fun found -> found.Groups[1].Value.Replace('\\', '/'))
    |> Seq.exists (fun project ->
        let folder = project[.. project.LastIndexOf '/']

        path.StartsWith folder
        && if project.EndsWith ".csproj" then
               path.EndsWith ".cs"
           else
               File.ReadAllText(inRepository project).Contains $"Compile Include=\"%s{path[folder.Length ..]}\"")

let private faultOf (mustBeMarked: bool) (block: Block) : string option =
    let start = List.truncate 1 block.Lines |> String.concat ""

    match block.Source with
    | None when mustBeMarked -> Some $"'%s{start}' has no <!-- example: path --> before it."
    | None -> None
    | Some path when not (File.Exists(inRepository path) && isCompiled path) -> Some $"%s{path} is not compiled."
    | Some path when block.Lines |> standsIn (linesOf (File.ReadAllText(inRepository path))) -> None
    | Some path -> Some $"The block that starts '%s{start}' is not in %s{path}."

let private readme () : Block list = blocksOf (File.ReadAllText(inRepository "README.md"))

[<Fact>]
let ``every block of the README is compiled`` () =
    Assert.NotEmpty(readme ())
    readme () |> List.choose (faultOf true) |> shouldEqual []

[<Fact>]
let ``every marked block of the docs is compiled`` () =
    let blocks =
        [
            for page in Directory.GetFiles(inRepository "docs", "*.md") do
                for block in blocksOf (File.ReadAllText page) -> Path.GetFileName page, block
        ]

    Assert.Contains(blocks, fun (_, block) -> block.Source.IsSome)

    blocks
    |> List.choose (fun (page, block) -> faultOf false block |> Option.map (fun fault -> $"%s{page}: %s{fault}"))
    |> shouldEqual []

[<Theory>]
[<InlineData("docs/examples/CSharp/ValueALog.cs")>]
[<InlineData("docs/examples/FSharp/ValueALog.fs")>]
let ``the README's first use takes at most ten lines`` (path: string) =
    match readme () |> List.tryFind (fun block -> block.Source = Some path) with
    | Some firstUse -> Assert.InRange(firstUse.Lines.Length, 1, 10)
    | None -> Assert.Fail $"The README has no block from %s{path}."

[<Fact>]
let ``a block that has drifted from its source is noticed`` () =
    let source = [ "open A"; "let run () ="; "a"; "b (1)"; "c" ]
    let matches block = standsIn source block
    Assert.True(List.forall matches [ [ "a"; "b (1)" ]; [ "#r \"x\""; "open A"; "a"; "// ..."; "c" ] ])

    Assert.False(
        List.exists matches [ [ "a"; "c" ]; [ "b (2)" ]; [ "c"; "// ..."; "a" ]; [ "open B"; "a" ]; [ "(1)" ]; [] ]
    )

    for page in [ "```csharp\nx\n```"; "<!-- example: LICENSE -->\n```fsharp\nMIT License\n```" ] do
        Assert.Single(blocksOf page |> List.choose (faultOf true)) |> ignore<string>
