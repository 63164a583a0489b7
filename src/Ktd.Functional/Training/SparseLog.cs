namespace Ktd.Functional;

/// <summary>
/// Logs as the sparse rows of one basis. They come in portions of bounded size. Logs that fit in one are read only once, however
/// many passes a search and a fit make over them.
/// </summary>
/// <param name="basis">The features.</param>
/// <param name="logs">The transitions. Each log ends its episode before the next one starts.</param>
/// <param name="discount">γ, for the transitions that have none of their own.</param>
/// <param name="noiseVariance">The noise variance of the transitions that have none of their own.</param>
/// <param name="steps">About how many transitions there are.</param>
internal sealed class SparseLog(Basis basis, IReadOnlyList<IEnumerable<LoggedStep>> logs, double discount, double noiseVariance, long steps)
{
    private readonly Dictionary<(double Lambda, double Level), (SparseEquations, StoredFeatures)> wholeSums = [];

    /// <summary>The one portion of logs that have been read and need no more.</summary>
    private SparseRows? whole;

    /// <summary>The most non-zero features in one portion: 16 million rows of a table.</summary>
    public int PortionEntries { get; init; } = 1 << 25;

    /// <summary>Whether a fit with these settings would read the same rows.</summary>
    public bool Serves(Basis other, double otherNoise) =>
        other == basis && (otherNoise == noiseVariance || whole is { HasOwnVariances: false });

    /// <summary>The equations of all the rows.</summary>
    public SparseEquations Sum(double lambda, double level) =>
        Portions(lambda, level, StoredFeatures.None).Select(portion => portion.Equations).Aggregate((sum, next) => sum.Plus(next));

    /// <summary>Each portion's rows, their equations, and the trace that its last row passes on.</summary>
    /// <param name="lambda">λ.</param>
    /// <param name="level">The value that θ = 0 stands for.</param>
    /// <param name="trace">What an earlier log passes on to the first row.</param>
    public IEnumerable<(SparseRows Rows, SparseEquations Equations, StoredFeatures Trace)> Portions(
        double lambda, double level, StoredFeatures trace)
    {
        foreach (var rows in whole is null ? Read() : [whole])
        {
            var isReusable = rows == whole && trace.Values.Length == 0;
            if (!isReusable || !wholeSums.TryGetValue((lambda, level), out var sums))
            {
                var accumulator = new SparseAccumulator(rows, lambda, level);
                var passedOn = accumulator.Add(0, rows.Count, trace);
                sums = (accumulator.Build(), passedOn);
            }

            // The search tries these two first, and on large logs no others.
            if (isReusable && lambda is (0 or 1))
            {
                wholeSums[(lambda, level)] = sums;
            }

            (var equations, trace) = sums;
            yield return (rows, equations, trace);
        }
    }

    private IEnumerable<SparseRows> Read()
    {
        var reader = new SparseRowReader(basis, discount, noiseVariance);
        var expected = (int)Math.Min(steps, PortionEntries / 2 / reader.Width);
        var rows = new SparseRows((int)basis.Size, discount, noiseVariance, expected);
        var isFirst = true;
        foreach (var log in logs)
        {
            rows.EndEpisode();
            using var cursor = StepCursor.Over(basis.Actions.Count > 0 ? TransitionLog.WithNextActions(log) : log);
            while (cursor.MoveNext())
            {
                if (rows.Entries >= PortionEntries || rows.Count >= PortionEntries)
                {
                    yield return rows;
                    rows = new((int)basis.Size, discount, noiseVariance, expected);
                    isFirst = false;
                }

                reader.Add(cursor.Step, rows);
            }
        }

        whole = isFirst ? rows : null;
        yield return rows;
    }
}

/// <summary>The logs of one fit, which keep the rows of the last basis that was asked for.</summary>
/// <param name="logs">Gives the transitions.</param>
/// <param name="profile">Their profile.</param>
internal sealed class SparseLogs(Func<IReadOnlyList<IEnumerable<LoggedStep>>> logs, LogProfile profile)
{
    private SparseLog? latest;

    public long Steps => profile.Counts.Steps;

    public SparseLog Of(Basis basis, double noiseVariance) =>
        latest = latest?.Serves(basis, noiseVariance) == true ? latest : new(basis, logs(), profile.Sample.Discount, noiseVariance, Steps);
}
