using System.Reactive.Linq;
using System.Runtime.CompilerServices;
using System.Threading.Channels;
using Ktd.Functional.Tests.Core;

namespace Ktd.Functional.Tests.Reducers;

public class StreamTests
{
    internal static readonly Reducer<int, int> Sum =
        Reducer.Create<int, int>(0, (sum, x) => x < 0 ? throw new KtdException(ErrorKind.InvalidInput, "negative") : sum + x);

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
        Assert.Equal(expected, await Sum.Scan(Numbers.ToObservable(), every).ToArray());
    }

    [Theory]
    [InlineData(0, 0)]
    [InlineData(5, 15)]
    public async Task Every_kind_of_stream_folds_alike(int count, int expected)
    {
        var inputs = Numbers[..count];
        Assert.Equal(expected, Sum.Fold(LanguageExt.Prelude.toSeq(inputs)));
        Assert.Equal(expected, await Sum.FoldAsync(inputs.ToAsyncEnumerable()));
        Assert.Equal(expected, await Sum.Fold(inputs.ToObservable()).SingleAsync());
    }

    [Fact]
    public void States_from_a_scan_stay_as_they_were_handed_out()
    {
        var (learner, log) = (Learner.XktdV(Features.Raw(5), Core.Sample.Options), Core.Sample.Values(5, 60));
        var ends = Enumerable.Range(1, 60).Where(count => log[count - 1].EndsEpisode || count == 60);
        Assert.Equal(ends.Select(count => learner.Fold(log[..count])), learner.Scan(log, t => t.EndsEpisode).ToList());
    }

    [Fact]
    public void An_endless_scan_is_lazy_and_keeps_no_old_state()
    {
        var endless = Enumerable.InfiniteSequence(0, 0).Select(state => new Transition<int>(state, 1, state));
        using var states = Learner.KtdV(Features.Tabular(1), Core.Sample.Options).Scan(endless).GetEnumerator();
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
    public async Task A_cancelled_fold_holds_every_input_that_left_its_channel()
    {
        using var cancellation = new CancellationTokenSource();
        var channel = Channel.CreateUnbounded<int>();
        Array.ForEach(Numbers, number => channel.Writer.TryWrite(number));
        var cancelsAtThree = channel.Reader.ReadAllAsync().Select(number =>
        {
            if (number == 3)
            {
                cancellation.Cancel();
            }

            return number;
        });

        var (state, count, failure) = await Sum.TryFoldAsync(cancelsAtThree, cancellation.Token);
        Assert.IsAssignableFrom<OperationCanceledException>(failure);
        Assert.Equal((6, 3, 2), (state, count, channel.Reader.Count));

        channel.Writer.Complete();
        Assert.Equal(new(15, 2, null), await Sum.Resume(state).TryFoldAsync(channel.Reader.ReadAllAsync()));
    }

    [Fact]
    public async Task A_fold_that_is_cancelled_while_it_waits_hands_back_its_state()
    {
        using var cancellation = new CancellationTokenSource();
        var channel = Channel.CreateUnbounded<int>();
        channel.Writer.TryWrite(7);
        var fold = Sum.TryFoldAsync(channel.Reader.ReadAllAsync(), cancellation.Token);
        await cancellation.CancelAsync();
        var (state, count, failure) = await fold;
        Assert.Equal((7, 1, true), (state, count, failure is OperationCanceledException));
    }

    [Fact]
    public async Task A_fault_in_the_source_or_a_bad_input_hands_back_the_state_before_it()
    {
        var fault = new IOException("gone");
        Assert.Equal(new(15, 5, fault), await Sum.TryFoldAsync(NumbersAndThen(fault)));
        Assert.Same(fault, await Assert.ThrowsAsync<IOException>(() => Sum.FoldAsync(NumbersAndThen(fault))));

        var (state, count, failure) = await Sum.TryFoldAsync(new[] { 1, 2, -1, 4 }.ToAsyncEnumerable());
        Assert.Equal((3, 2, 2), (state, count, Assert.IsType<FoldException<int>>(failure).Index));
    }

    [Theory]
    [InlineData(2, new[] { 3, 10, 15 })]
    [InlineData(5, new[] { 15 })]
    public async Task An_interrupted_scan_first_yields_the_state_that_it_owes(int every, int[] expected)
    {
        var seen = new List<int>();
        await Assert.ThrowsAsync<OperationCanceledException>(async () =>
        {
            await foreach (var state in Sum.ScanAsync(NumbersAndThen(new OperationCanceledException()), every))
            {
                seen.Add(state);
            }
        });
        Assert.Equal(expected, seen);
    }

    [Fact]
    public void A_step_and_a_fold_return_an_exception_of_the_users_alike()
    {
        var bug = new InvalidOperationException("bug");
        var buggy = Reducer.Create<int, int>(0, (_, _) => throw bug);
        foreach (var result in new[] { buggy.TryStep(0, 1), buggy.TryFold([1]) })
        {
            var failure = Assert.IsAssignableFrom<KtdException>(result.Match<Exception?>(_ => null, error => error.ToException()));
            Assert.Equal((ErrorKind.InvalidInput, bug), (failure.Kind, failure.InnerException));
        }

        var cancelled = Reducer.Create<int, int>(0, (_, _) => throw new OperationCanceledException());
        Assert.Throws<OperationCanceledException>(() => cancelled.TryStep(0, 1));
        Assert.Throws<OperationCanceledException>(() => cancelled.TryFold([1]));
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
        static Transition<char, int> Of(char from, int action, char to, int next, Ending ending) =>
            new Transition<char, int>(from, action, 10 * action, to, ending).WithNextAction(next);
        Transition<char, int>[] expected =
        [
            Of('a', 1, 'b', 2, Ending.Continuing), Of('b', 2, 'b', 2, Ending.Terminated),
            Of('c', 3, 'c', 3, Ending.Terminated),
            Of('d', 4, 'e', 5, Ending.Continuing), Of('e', 5, 'f', 6, Ending.Truncated),
            Of('h', 8, 'i', 9, Ending.Truncated),
        ];
        Assert.Equal(expected, steps.ToTransitions());
        Assert.Equal(expected, await steps.ToAsyncEnumerable().ToTransitions().ToArrayAsync());
        Assert.Equal(expected, await steps.ToObservable().ToTransitions().ToArray());
        var withoutActions = steps.Select(step => new TimeStep<char>(step.State, step.Reward, step.Ending));
        Assert.Equal(expected.Select(t => t.WithoutActions()), withoutActions.ToTransitions());
    }

    private static async IAsyncEnumerable<int> NumbersAndThen(Exception fault)
    {
        foreach (var number in Numbers)
        {
            await Task.Yield();
            yield return number;
        }

        throw fault;
    }
}
