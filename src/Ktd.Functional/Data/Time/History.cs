namespace Ktd.Functional;

/// <summary>The rows that were learned of one episode.</summary>
/// <param name="Name">The hash of its name.</param>
/// <param name="From">The time of the first, or 0 where rows have none.</param>
/// <param name="Through">The time of the last, likewise.</param>
/// <param name="Digest">A hash of the last.</param>
/// <param name="WentOn">Whether the episode went on from there, to a state that the log did not show.</param>
internal readonly record struct EpisodeMark(long Name, double From, double Through, int Digest, bool WentOn)
{
    public static int DigestOf(Observation state, double reward, Ending flag) => (int)StableHash.Of(state, reward) + (int)flag;

    public bool Covers(double time) => time >= From && time <= Through;
}

/// <summary>Which rows a model has learned, so that it learns none of them twice.</summary>
/// <param name="Timing">What their times mean.</param>
/// <param name="Marks">In order of name: every episode whose name is at most <paramref name="Limit"/>.</param>
/// <param name="Limit">Below the greatest name, the marks are a uniform sample of the episodes.</param>
internal sealed record History(Timing Timing, Items<EpisodeMark> Marks, long Limit)
{
    public const int MostMarks = 100_000;

    private static readonly Comparer<EpisodeMark> ByName = Comparer<EpisodeMark>.Create((left, right) => left.Name.CompareTo(right.Name));

    public static History None { get; } = new(Timing.None, Array.Empty<EpisodeMark>(), long.MaxValue);

    public bool IsSample => Limit < long.MaxValue;

    /// <summary>The history of these marks, with those of one name joined, and no more than fit.</summary>
    public static History Of(Timing timing, IEnumerable<EpisodeMark> marks, long limit)
    {
        var joined = new List<EpisodeMark>();
        foreach (var mark in marks.Where(mark => mark.Name <= limit).OrderBy(mark => mark.Name))
        {
            if (joined is not [.., var earlier] || earlier.Name != mark.Name)
            {
                joined.Add(mark);
                continue;
            }

            var later = mark.Through >= earlier.Through ? mark : earlier;
            joined[^1] = later with { From = Math.Min(earlier.From, mark.From) };
        }

        return new(timing, joined.Take(MostMarks).ToArray(), joined.Count > MostMarks ? joined[MostMarks - 1].Name : limit);
    }

    /// <summary>What a model keeps of several histories, the latest last.</summary>
    public static History Join(IReadOnlyList<History> parts)
    {
        var timing = (parts.LastOrDefault(part => part.Timing.PlacesRows) ?? parts[^1]).Timing;
        var alike = parts.Where(part => part.Timing.PlacesLike(timing)).ToList();
        var joined = Of(timing, alike.SelectMany(part => part.Marks.All), alike.Min(part => part.Limit));
        var telling = Array.FindAll(joined.Marks.All, mark => timing.PlacesRows || mark.WentOn);
        return joined with { Marks = telling, Limit = telling is [] ? long.MaxValue : joined.Limit };
    }

    public EpisodeMark? Find(long name) =>
        Array.BinarySearch(Marks.All, new EpisodeMark { Name = name }, ByName) is >= 0 and var at ? Marks[at] : null;

    /// <summary>Whether the two have learned some episode over the same times.</summary>
    public bool Overlaps(History other) =>
        Timing.PlacesRows && Timing.PlacesLike(other.Timing)
        && Array.Exists(Marks.All, mark => other.Find(mark.Name) is { } same && (same.Covers(mark.From) || mark.Covers(same.From)));
}
