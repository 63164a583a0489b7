using System.Diagnostics;
using System.Globalization;
using Ktd.Functional.Cli;

namespace Ktd.Functional.Benchmarks;

/// <summary>The time to read a CSV column of dates or money, over that of plain numbers. The argument is the number of rows.</summary>
internal static class CellSpeed
{
    private const int Rounds = 3;

    public static void Run(string[] arguments)
    {
        var rows = arguments is [var count] ? int.Parse(count, CultureInfo.InvariantCulture) : 1_000_000;
        var plain = Measure(rows, row => $"{row * 0.37:F2}", isTime: false);
        Console.WriteLine($"Plain numbers take {plain * 1e9 / rows:F0} ns a row.\n\n| Cells | Over plain numbers |\n|---|---|");
        foreach (var format in new[] { "yyyy-MM-dd", "yyyy-MM-ddTHH:mm:ss+01:00", "yyyyMMdd", "dd/MM/yyyy HH:mm", "MMM d, yyyy" })
        {
            var seconds = Measure(rows, row => DateTime.UnixEpoch.AddMinutes(row).ToString(format, CultureInfo.InvariantCulture), true);
            Console.WriteLine($"| {format} | {seconds / plain:F1} |");
        }

        Console.WriteLine($"| $1,200.00 | {Measure(rows, row => $"${row * 0.37:N2}", isTime: false) / plain:F1} |");
    }

    /// <summary>The seconds of the fastest pass.</summary>
    private static double Measure(int rows, Func<int, string> cell, bool isTime)
    {
        var path = Path.GetTempFileName();
        try
        {
            File.WriteAllLines(path, Enumerable.Range(0, rows).Select(row => $"{cell(row)}\t1").Prepend("x\ty"));
            using var table = Table.Open(path, Stream.Null, new LogFormat(), new HeaderHints(["x"], _ => false));
            return Enumerable.Range(0, Rounds).Min(_ => TimePass(table, isTime));
        }
        finally
        {
            File.Delete(path);
        }
    }

    private static double TimePass(Table table, bool isTime)
    {
        var clock = Stopwatch.StartNew();
        var times = isTime ? table.Times(0) : null;
        using var cells = new CellReader(table, [0]);
        while (cells.Read())
        {
            _ = times is null ? cells.Number(0) : cells.Time(0, times);
        }

        return clock.Elapsed.TotalSeconds;
    }
}
