using System.Reflection;

namespace Ktd.Functional.Cli.Tests.Architecture;

/// <summary>A folder uses only those before it, and no folders use each other, however deep they lie.</summary>
public class LayerTests
{
    private const string TopLevel = "";

    [Fact]
    public void The_cores_folders_keep_their_order() => AssertLayered(
        "Ktd.Functional",
        Sources("src/Ktd.Functional"),
        [
            "Errors", "Randomness", "Kernels", "Filtering", "Models", "Reducers", "Bellman", "Learners", "Policies",
            "Data", "Bases", "Training", "Fitting", "Decisions", "Snapshots",
        ]);

    [Fact]
    public void The_tools_folders_keep_their_order() => AssertLayered(
        "ktd",
        Sources("src/Ktd.Functional.Cli"),
        ["Shell", "Reports", "Logs/Files", "Logs/Cells", "Logs/Tables", "Logs/Roles", "Logs", "Commands", "Experiments", TopLevel]);

    [Fact]
    public void A_use_out_of_order_a_cycle_and_an_unlisted_folder_are_all_found()
    {
        (string, string)[] sources =
        [
            ("Low/A.cs", "class A { int Size => 1.Twice(); }"),
            ("High/Left/B.cs", "static class B { public static int Twice(this int x) => C.Factor * x; }"),
            ("High/Right/C.cs", "class C { public const int Factor = 2; int Four => B.Twice(2); }"),
            ("Stray/D.cs", "class D;"),
        ];

        var faults = Faults("toy", sources, ["Low", "High"]);

        Assert.Contains("Out of order: Low/A.cs uses Twice of High/Left/B.cs", faults);
        Assert.Contains("On a cycle: High/Left/B.cs uses C of High/Right/C.cs", faults);
        Assert.Contains("In no layer: Stray/D.cs", faults);
    }

    private static void AssertLayered(string assembly, (string Path, string Text)[] sources, string[] layers)
    {
        var faults = Faults(assembly, sources, layers);
        Assert.True(faults.Length == 0, string.Join('\n', faults));
    }

    private static string[] Faults(string assembly, (string Path, string Text)[] sources, string[] layers)
    {
        static bool IsIn(string layer, string file) =>
            layer == TopLevel ? !file.Contains('/') : file.StartsWith(layer + "/", StringComparison.Ordinal);
        int LayerOf(string file) => Array.FindIndex(layers, layer => IsIn(layer, file));

        var uses = FolderUses.Find(assembly, sources).DistinctBy(use => (use.User, use.Used)).ToArray();
        var outOfOrder = uses.Where(use => LayerOf(use.Used) > LayerOf(use.User));
        var withinLayers = uses.Where(use => LayerOf(use.Used) == LayerOf(use.User)).ToArray();
        return
        [
            .. sources.Where(source => LayerOf(source.Path) < 0).Select(source => $"In no layer: {source.Path}"),
            .. outOfOrder.Select(use => $"Out of order: {use}"),
            .. FolderUses.OnCycles(withinLayers).Select(use => $"On a cycle: {use}"),
        ];
    }

    private static (string Path, string Text)[] Sources(string project)
    {
        var metadata = Assembly.GetExecutingAssembly().GetCustomAttributes<AssemblyMetadataAttribute>();
        var folder = Path.Combine(metadata.Single(entry => entry.Key == "RepositoryRoot").Value!, project);
        return
        [
            .. from file in Directory.EnumerateFiles(folder, "*.cs", SearchOption.AllDirectories)
               let path = Path.GetRelativePath(folder, file).Replace('\\', '/')
               where path.Split('/')[0] is not ("bin" or "obj")
               select (path, File.ReadAllText(file)),
        ];
    }
}
