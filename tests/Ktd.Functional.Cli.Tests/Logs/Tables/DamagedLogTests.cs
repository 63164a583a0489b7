using System.Globalization;
using System.Text;
using FsCheck;
using FsCheck.Fluent;
using FsCheck.Xunit;

namespace Ktd.Functional.Cli.Tests;

[Properties(Replay = "(20,701)", MaxTest = 200)]
public sealed class DamagedLogTests
{
    private static readonly byte[] Telling = [.. "\",;\t\r\n []{}:.-e0\\"u8, 0, 0xFF, 0x7F];

    private static readonly Dictionary<string, byte[]> Logs = new()
    {
        ["csv"] = Encoding.UTF8.GetBytes(FormatTests.Clean),
        ["utf-16"] = [0xFF, 0xFE, .. Encoding.Unicode.GetBytes(FormatTests.Clean.Replace(',', ';').Replace('.', ','))],
        ["aligned"] = [.. """
            eps_id  obs      reward new_obs  done
            1  [1. 2.]  0.5  [3. 4.]  0
            2  [5. 6.]  1 [7. 8.]  1
            1  [3. 4.]  2 [0. 1.]  0
            """u8],
        ["json"] = Encoding.UTF8.GetBytes(FormatTests.JsonLines),
        ["gzip"] = Reading.Gzip(Encoding.UTF8.GetBytes(FormatTests.Clean)),
        ["parquet"] = ParquetTests.CleanLog(),
        ["xlsx"] = File.ReadAllBytes(Tables.Fixture("sheetjs.xlsx")),
        ["xls"] = File.ReadAllBytes(Tables.Fixture("sheetjs.xls")),
        ["batches"] = File.ReadAllBytes(Tables.Fixture("packed-batches.jsonl")),
    };

    [Property(MaxTest = 1000)]
    public Property A_damaged_log_gives_finite_transitions_counted_gaps_or_a_message_that_names_it() =>
        Prop.ForAll(Gen.Elements(Logs.Keys.ToArray()).ToArbitrary(), Edits(), ArbMap.Default.ArbFor<bool>(), (format, edits, skips) =>
        {
            try
            {
                var damaged = Damage(Logs[format], edits);
                var steps = (skips ? Reading.Skipping : Reading.Plain).Steps(damaged, out _);
                Observation[] states = [.. steps.SelectMany(step => new[] { step.State, step.NextState })];
                var hasGaps = states.Any(state => state.Numbers.Any(double.IsNaN) || state.Texts.Contains(null!));
                return steps.TrueForAll(step => double.IsFinite(step.Reward) && step.State.Numbers.Length == step.NextState.Numbers.Length)
                    && !states.Any(state => state.Numbers.Any(double.IsInfinity) || state.Texts.Contains(""))
                    && (!hasGaps || FitReportsGaps(damaged, skips));
            }
            catch (DataException refusal)
            {
                return refusal.Message.Contains("standard input");
            }
        });

    [Property]
    public Property A_damaged_gzip_file_is_never_misread() => Prop.ForAll(Edits(), edits =>
    {
        try
        {
            return Reading.Skipping.Of(Damage(Logs["gzip"], edits)) == Reading.Plain.Of(FormatTests.Clean);
        }
        catch (DataException)
        {
            return true;
        }
    });

    [Property]
    public Property Any_number_reads_back_exactly_under_either_decimal_mark() =>
        Prop.ForAll(ArbMap.Default.ArbFor<NormalFloat>(), Gen.Choose(-40, 20).ToArbitrary(), (mantissa, exponent) =>
        {
            var value = Math.Clamp(mantissa.Get, -1e6, 1e6) * Math.Pow(10, exponent);
            var text = $"state;reward;done\n0.5;{value.ToString(CultureInfo.InvariantCulture)};1\n";
            var spellings = new[] { text, text.Replace('.', ',') }.Select(Encoding.UTF8.GetBytes);
            return spellings.All(bytes => Reading.Plain.Steps(bytes, out _)[0].Reward == value);
        });

    [Property(MaxTest = 5000)]
    public Property The_fast_parser_accepts_nothing_that_the_frameworks_reads_otherwise() =>
        Prop.ForAll(NearNumbers(), letters =>
            !Number.TryPlain(letters, '.', out var value)
            || (double.TryParse(letters, NumberStyles.Float, CultureInfo.InvariantCulture, out var expected) && value == expected));

    private static bool FitReportsGaps(byte[] log, bool skips)
    {
        using var scratch = new Scratch();
        string[] fit = ["fit", "-", "--gamma", "0.9", "--algorithm", "lstd", "--features", "constant", "--out", scratch["model"]];
        var outcome = Tool.Pipe(log, skips ? [.. fit, "--skip-bad-rows"] : fit);
        return outcome.Code != 0 || outcome.Error.Contains("is missing in");
    }

    private static Arbitrary<char[]> NearNumbers() =>
        Gen.Choose(0, 7).SelectMany(length => Gen.Elements("0123459.,e-+E x".ToCharArray()).ArrayOf(length)).ToArbitrary();

    private static Arbitrary<(int Kind, int Place, int Byte)[]> Edits()
    {
        var edit =
            from kind in Gen.Choose(0, 9)
            from place in Gen.Choose(0, 100_000)
            from value in Gen.Choose(0, 255)
            select (kind, place, value);
        return Gen.Choose(1, 3).SelectMany(count => edit.ArrayOf(count)).ToArbitrary();
    }

    private static byte[] Damage(byte[] log, (int Kind, int Place, int Byte)[] edits) => edits.Aggregate(log, (bytes, edit) =>
    {
        var (at, telling) = (edit.Place % Math.Max(bytes.Length, 1), Telling[edit.Byte % Telling.Length]);
        var after = Math.Min(at + 1, bytes.Length);
        return edit.Kind switch
        {
            0 => bytes[..at],
            1 => [.. bytes[..at], .. bytes[after..]],
            2 => [.. bytes[..at], .. bytes[(at / 2)..]],
            3 or 4 => [.. bytes[..at], telling, .. bytes[at..]],
            5 or 6 => [.. bytes[..at], telling, .. bytes[after..]],
            _ => [.. bytes[..at], (byte)edit.Byte, .. bytes[after..]],
        };
    });
}
