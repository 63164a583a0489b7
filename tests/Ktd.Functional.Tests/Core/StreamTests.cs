using System.Runtime.CompilerServices;

namespace Ktd.Functional.Tests.Core;

public class StreamTests
{
    private static readonly Reducer<int, int> Sum = Reducer.Create<int, int>(0, (sum, x) => x < 0 ? throw new KtdException(ErrorKind.InvalidInput, "negative") : sum + x);
    private static readonly int[] Numbers = [1, 2, 3, 4, 5];

    [Theory]
    [InlineData(1, new[] { 1, 3, 6, 10, 15 })]
    [InlineData(2, new[] { 3, 10, 15 })]
    [InlineData(5, new[] { 15 })]
    public async Task Every_kind_of_stream_scans_alike(int every, int[] expected)
    {
        Assert.Equal(expected, Sum.Scan(Numbers, every));
        Assert.Equal(expected, Sum.Scan(LanguageExt.Prelude.toSeq(Numbers), every));
        Assert.Equal(expected, await Sum.ScanAsync(Numbers.ToAsyncEnumerable(), every).ToArrayAsync());
        Assert.Equal(expected, Subject<int>.Push(Numbers, source => Sum.Scan(source, every)).Seen);
    }

    [Theory]
    [InlineData(0, 0)]
    [InlineData(5, 15)]
    public async Task Every_kind_of_stream_folds_alike(int count, int expected)
    {
        var inputs = Numbers[..count];
        Assert.Equal(expected, Sum.Fold(LanguageExt.Prelude.toSeq(inputs)));
        Assert.Equal(expected, await Sum.FoldAsync(inputs.ToAsyncEnumerable()));
        var observed = Subject<int>.Push(inputs, Sum.Fold);
        Assert.Equal((expected, true), (Assert.Single(observed.Seen), observed.Completed));
    }

    [Fact]
    public void States_from_a_scan_stay_as_they_were_handed_out()
    {
        var (learner, log) = (Learner.XktdV(Features.Raw(5), Sample.Options), Sample.Values(5, 60));
        var ends = Enumerable.Range(1, 60).Where(count => log[count - 1].EndsEpisode || count == 60);
        Assert.Equal(ends.Select(count => learner.Fold(log[..count])), learner.Scan(log, t => t.EndsEpisode).ToList());
    }

    [Fact]
    public void An_endless_scan_is_lazy_and_keeps_no_old_state()
    {
        var endless = Enumerable.InfiniteSequence(0, 0).Select(state => new Transition<int>(state, 1, state));
        using var states = Learner.KtdV(Features.Tabular(1), Sample.Options).Scan(endless).GetEnumerator();
        var first = Next(states);
        Next(states);
        Next(states);
        GC.Collect();
        Assert.Equal((false, 3), (first.IsAlive, states.Current.Steps));

        [MethodImpl(MethodImplOptions.NoInlining)]
        static WeakReference Next(IEnumerator<KalmanState> states) => new(states.MoveNext() ? states.Current.Belief : null);
    }

    [Fact]
    public async Task Cancellation_stops_a_source_that_ignores_it()
    {
        using var cancellation = new CancellationTokenSource();
        var endless = Enumerable.InfiniteSequence(0, 1).Select(i =>
        {
            if (i == 100)
            {
                cancellation.Cancel();
            }

            return i;
        });
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => Sum.FoldAsync(endless.ToAsyncEnumerable(), cancellation.Token));
    }

    [Fact]
    public void A_bad_input_fails_an_observable_scan_and_unsubscribes()
    {
        using var source = new Subject<int>();
        using var sink = new Subject<int>();
        using var subscription = Sum.Scan(source).Subscribe(sink);
        source.Subscriber!.OnNext(4);
        source.Subscriber.OnNext(-1);
        var failure = Assert.IsType<FoldException<int>>(sink.Error);
        Assert.Equal((1, 4, null), (failure.Index, failure.LastState, source.Subscriber));
    }

    [Fact]
    public async Task Steps_pair_up_within_their_episodes()
    {
        TimeStep<char, int>[] steps =
        [
            new('a', 1, 10), new('b', 2, 20, Ending.Terminated),
            new('c', 3, 30, Ending.Terminated),
            new('d', 4, 40), new('e', 5, 50), new('f', 6, 0, Ending.Truncated),
            new('g', 7, 0, Ending.Truncated),
            new('h', 8, 80), new('i', 9, 90),
        ];
        static Transition<char, int> Of(char from, int action, char to, int next, Ending ending) => new Transition<char, int>(from, action, 10 * action, to, ending).WithNextAction(next);
        Transition<char, int>[] expected =
        [
            Of('a', 1, 'b', 2, Ending.Continuing), Of('b', 2, 'b', 2, Ending.Terminated),
            Of('c', 3, 'c', 3, Ending.Terminated),
            Of('d', 4, 'e', 5, Ending.Continuing), Of('e', 5, 'f', 6, Ending.Truncated),
            Of('h', 8, 'i', 9, Ending.Truncated),
        ];
        Assert.Equal(expected, steps.ToTransitions());
        Assert.Equal(expected, await steps.ToAsyncEnumerable().ToTransitions().ToArrayAsync());
        Assert.Equal(expected, Subject<TimeStep<char, int>>.Push(steps, source => source.ToTransitions()).Seen);
        Assert.Equal(expected.Select(t => t.WithoutActions()), steps.Select(s => new TimeStep<char>(s.State, s.Reward, s.Ending)).ToTransitions());
    }
}
