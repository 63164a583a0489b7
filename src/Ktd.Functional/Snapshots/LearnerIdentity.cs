using System.Globalization;
using System.Security.Cryptography;
using System.Text;

namespace Ktd.Functional;

/// <summary>A reducer's description as a checkpoint records it: lines of "name: value", in UTF-8.</summary>
internal sealed class LearnerIdentity
{
    private const string Separator = ": ";

    private readonly string[] lines;
    private readonly byte[] bytes;

    private LearnerIdentity(string[] lines)
    {
        this.lines = lines;
        bytes = Encoding.UTF8.GetBytes(string.Join('\n', lines));
    }

    public static LearnerIdentity Of<TState, TInput>(Reducer<TState, TInput> reducer, CheckpointOptions options, ValueCodec values)
    {
        var description = new Description(options.Probes, values);
        description.Add("label", options.Label);
        reducer.Describe(description);
        description.RequireEveryProbeUsed();
        return new([.. description.Lines]);
    }

    public void Write(BinaryWriter writer)
    {
        writer.Write((long)bytes.Length);
        writer.Write(bytes);
    }

    public void RequireSame(SnapshotReader reader)
    {
        var saved = reader.Take((int)Math.Min(reader.Count(), int.MaxValue));
        if (!saved.SequenceEqual(bytes))
        {
            throw Fail.Snapshot($"The checkpoint was saved by another learner. {FirstDifference(Encoding.UTF8.GetString(saved))}");
        }
    }

    private static string OneLine(string text) => string.Concat(text.Select(letter => char.IsControl(letter) ? '?' : letter));

    private string FirstDifference(string saved)
    {
        var savedLines = saved.Split('\n');
        var position = savedLines.AsSpan().CommonPrefixLength(lines);
        var theirs = OneLine(savedLines.ElementAtOrDefault(position) ?? "nothing more");
        var ours = lines.ElementAtOrDefault(position) ?? "nothing more";
        return $"It has '{theirs}', where this one has '{ours}'.";
    }

    private sealed class Description(IReadOnlyList<object?> probes, ValueCodec values) : IDescription
    {
        private const int FingerprintBytes = 12;

        private readonly bool[] isProbeUsed = new bool[probes.Count];

        public List<string> Lines { get; } = [];

        public void Add(string name, object? value)
        {
            var text = Convert.ToString(value ?? "none", CultureInfo.InvariantCulture)!;
            Lines.Add(name + Separator + text.Replace("\\", "\\\\").Replace("\n", "\\n"));
        }

        // Nine digits, so that another processor's rounding does not make another learner.
        public void AddNumbers(string name, IEnumerable<double> numbers) =>
            AddFingerprint(name, numbers.Select(number => Encoding.UTF8.GetBytes(Rounded(number))));

        public void AddItems<TItem>(string name, IEnumerable<TItem> items) => AddFingerprint(name, items.Select(BytesOf));

        public void AddProbes<TObservation>(Func<TObservation, IEnumerable<double>> respond)
        {
            foreach (var (position, probe) in probes.Index())
            {
                if (Key<TObservation>.Unbox(probe) is { } observation)
                {
                    isProbeUsed[position] = true;
                    AddNumbers($"response to probe {position}", respond(observation.Value));
                }
            }
        }

        public void RequireEveryProbeUsed()
        {
            var unused = Array.IndexOf(isProbeUsed, false);
            if (unused >= 0)
            {
                throw Fail.Setting($"Probe {unused}, of type {probes[unused]?.GetType().Name}, is an observation of none of the models.");
            }
        }

        private static string Rounded(double number) => (number + 0.0).ToString("E8", CultureInfo.InvariantCulture);

        /// <summary>A table's entries are never saved, so one that JSON cannot hold is known by its text.</summary>
        private byte[] BytesOf<TItem>(TItem item)
        {
            if (item is not Enum)
            {
                try
                {
                    return values.Encode(item);
                }
                catch (KtdException)
                {
                    // Its text is used below.
                }
            }

            return Encoding.UTF8.GetBytes(InvariantText(item));
        }

        // A record formats its members in the current culture.
        private static string InvariantText<TItem>(TItem item)
        {
            var culture = CultureInfo.CurrentCulture;
            CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
            try
            {
                return item?.ToString() ?? "";
            }
            finally
            {
                CultureInfo.CurrentCulture = culture;
            }
        }

        private void AddFingerprint(string name, IEnumerable<byte[]> parts)
        {
            using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
            var count = 0;
            foreach (var part in parts)
            {
                hash.AppendData(Encoding.UTF8.GetBytes(FormattableString.Invariant($"{part.Length}:")));
                hash.AppendData(part);
                count++;
            }

            var fingerprint = Convert.ToHexStringLower(hash.GetHashAndReset().AsSpan(0, FingerprintBytes));
            Add(name, FormattableString.Invariant($"{count} with fingerprint {fingerprint}"));
        }
    }
}
