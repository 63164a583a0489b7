using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace Ktd.Functional.Cli.Tests.Architecture;

/// <summary>A name in one file that stands for something declared in a file of another folder.</summary>
internal sealed record FolderUse(string User, string Used, string Name)
{
    public string From => FolderOf(User);

    public string To => FolderOf(Used);

    public override string ToString() => $"{User} uses {Name} of {Used}";

    private static string FolderOf(string file) => file[..Math.Max(file.LastIndexOf('/'), 0)];
}

/// <summary>Asks the compiler which folder uses which, since all of them share one namespace.</summary>
internal static class FolderUses
{
    private const string ImplicitUsings =
        "global using System; global using System.Collections.Generic; global using System.IO; global using System.Linq; "
        + "global using System.Threading; global using System.Threading.Tasks;";

    /// <param name="assembly">The name that the sources are compiled under.</param>
    /// <param name="sources">Each file's path within its project, and its text.</param>
    public static FolderUse[] Find(string assembly, IEnumerable<(string Path, string Text)> sources)
    {
        SyntaxTree[] trees = [.. sources.Select(source => CSharpSyntaxTree.ParseText(source.Text, path: source.Path))];
        var references = ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")!).Split(Path.PathSeparator)
            .Where(path => Path.GetFileNameWithoutExtension(path) != assembly)
            .Select(path => MetadataReference.CreateFromFile(path));
        var compilation = CSharpCompilation.Create(assembly, [.. trees, CSharpSyntaxTree.ParseText(ImplicitUsings)], references);
        return [.. trees.AsParallel().AsOrdered().SelectMany(tree => UsesIn(compilation.GetSemanticModel(tree)).Distinct())];
    }

    /// <summary>The uses that lie on a cycle of folders.</summary>
    public static IEnumerable<FolderUse> OnCycles(FolderUse[] uses)
    {
        var neighbours = uses.DistinctBy(use => (use.From, use.To)).ToLookup(use => use.From, use => use.To);
        return uses.Where(use => Reaches(use.To, use.From, []));

        bool Reaches(string from, string goal, HashSet<string> seen) =>
            from == goal || (seen.Add(from) && neighbours[from].Any(next => Reaches(next, goal, seen)));
    }

    private static IEnumerable<FolderUse> UsesIn(SemanticModel model) =>
        from node in model.SyntaxTree.GetRoot().DescendantNodes()
        where node is SimpleNameSyntax or ImplicitObjectCreationExpressionSyntax
        let symbol = model.GetSymbolInfo(node).Symbol
        where symbol is not (null or INamespaceSymbol or ITypeParameterSymbol or IFieldSymbol { ContainingType.IsTupleType: true })

        // A partial class has no one folder. Its members do.
        where symbol.Locations is [{ IsInSource: true }]
        let use = new FolderUse(model.SyntaxTree.FilePath, symbol.Locations[0].SourceTree!.FilePath, symbol.Name)
        where use.From != use.To
        select use;
}
