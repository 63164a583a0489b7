using System.Buffers;

namespace Ktd.Functional;

/// <summary>
/// A log's rows with each episode's together and in order of time, in bounded memory. One sort groups the rows by a hash of
/// their episode's name. A second puts the episodes in the order in which they began, which a learner that forgets needs.
/// </summary>
internal sealed class SortedRows
{
    /// <summary>A long episode goes through the second sort in pieces of about this size.</summary>
    private const int PieceBytes = 16 << 10;

    private readonly RowCodec codec = new();
    private readonly ExternalSort byStart;

    /// <param name="rows">In any order, if they have times. They are read once.</param>
    /// <param name="hasTime">If not, each episode's rows keep their order.</param>
    /// <param name="keepsSourceOrder">Whether episodes follow the places of their first rows, and not their times.</param>
    /// <param name="scratch">Where the rows wait.</param>
    public SortedRows(IEnumerable<LogRow> rows, bool hasTime, bool keepsSourceOrder, Scratch scratch)
    {
        byStart = new(scratch);
        OrderEpisodes(Group(rows, hasTime, scratch), byTime: hasTime && !keepsSourceOrder);
    }

    public TimeRange Times { get; private set; } = TimeRange.Empty;

    /// <summary>Rows that only their order in the source tells from the one before.</summary>
    public Occurrences Ties { get; private set; }

    public IEnumerable<LogRow> Read()
    {
        string? episode = null;
        foreach (var (_, piece) in byStart.Read())
        {
            for (var rest = piece; !rest.IsEmpty;)
            {
                var row = codec.Read(ref rest, episode);
                episode = row.Episode;
                yield return row;
            }
        }
    }

    private ExternalSort Group(IEnumerable<LogRow> rows, bool hasTime, Scratch scratch)
    {
        var grouped = new ExternalSort(scratch);
        var bytes = new ArrayBufferWriter<byte>();
        foreach (var row in rows)
        {
            var name = StableHash.Of(row.Episode);
            bytes.ResetWrittenCount();
            codec.Write(row, bytes);
            grouped.Add(hasTime ? new(name, SortKey.Rank(row.Time), SortKey.Rank(row.Tiebreak)) : new(name, 0, 0), bytes.WrittenSpan);
            Times = hasTime ? Times.Including(row.Time) : Times;
        }

        grouped.Finish();
        return grouped;
    }

    private void OrderEpisodes(ExternalSort grouped, bool byTime)
    {
        var piece = new ArrayBufferWriter<byte>();
        SortKey? previous = null;
        var start = default(SortKey);
        foreach (var (key, row) in grouped.Read())
        {
            var isNewEpisode = key.First != previous?.First;
            if (isNewEpisode || piece.WrittenCount >= PieceBytes)
            {
                byStart.Add(start, piece.WrittenSpan);
                piece.ResetWrittenCount();
            }

            if (isNewEpisode)
            {
                var place = RowCodec.PlaceOf(row.Span);
                start = byTime ? new(key.Second, key.Third, key.First) : new(place.Source, place.Line, key.First);
            }
            else if (key == previous)
            {
                Ties = Ties.With(RowCodec.PlaceOf(row.Span));
            }

            piece.Write(row.Span);
            previous = key;
        }

        byStart.Add(start, piece.WrittenSpan);
        byStart.Finish();
    }
}
