using System.Reactive;
using System.Reactive.Disposables;
using System.Reactive.Linq;
using System.Reactive.Subjects;

namespace Ktd.Functional.Tests.Reducers;

/// <summary>Each scenario runs on our operator and on System.Reactive's, and must leave the same trace.</summary>
public class ObservableTests
{
    // Finite, so that a source that is not stopped fails a test instead of hanging it.
    private const int Long = 100_000;

    private static readonly Reducer<int, int> Sum = StreamTests.Sum;
    private static readonly IEnumerable<int> BadAtThree = Enumerable.Range(1, Long).Select(x => x == 3 ? -1 : x);

    private static readonly Dictionary<string, Func<IObservable<int>>> Sources = new()
    {
        ["empty"] = Observable.Empty<int>,
        ["short"] = () => Observable.Range(1, 4),
        ["range"] = () => Observable.Range(1, Long).Select(x => x == 3 ? -1 : x),
        ["enumerable"] = BadAtThree.ToObservable,
        ["generated"] = () => Observable.Generate(5, x => x > -Long, x => x - 1, x => x),
        ["repeated"] = () => new[] { 1, -1 }.ToObservable().Repeat(Long),
        ["retried"] = () => BadAtThree.ToObservable().Retry(3),
        ["merged"] = () => BadAtThree.ToObservable().Merge(Observable.Never<int>()),
        ["faulty"] = () => Observable.Range(1, 2).Concat(Observable.Throw<int>(new IOException("gone"))),
        ["bad greeting"] = () => new BehaviorSubject<int>(-1),
    };

    public static TheoryData<string> SourceNames => [.. Sources.Keys];

    [Theory]
    [MemberData(nameof(SourceNames))]
    public void A_synchronous_source_is_pulled_and_released_alike(string name) => AssertAlike((apply, trace) =>
    {
        var source = Sources[name]().Do(x => trace.Add($"pulled {x}")).Finally(() => trace.Add("released"));
        apply(source).Subscribe(Recorder(trace));
    });

    [Fact]
    public void A_hot_source_is_left_at_an_error() => AssertAlike((apply, trace) =>
    {
        using var source = new Subject<int>();
        apply(source).Subscribe(Recorder(trace));
        foreach (var input in new[] { 4, -1, 5 })
        {
            source.OnNext(input);
            trace.Add($"subscribed {source.HasObservers}");
        }
    });

    [Fact]
    public void A_subject_whose_first_value_is_bad_is_left() => AssertAlike((apply, trace) =>
    {
        using var source = new BehaviorSubject<int>(-1);
        apply(source).Subscribe(Recorder(trace));
        trace.Add($"subscribed {source.HasObservers}");
    });

    [Fact]
    public void Nothing_follows_a_disposal() => AssertAlike((apply, trace) =>
    {
        using var source = new Subject<int>();
        var subscription = apply(source).Subscribe(Recorder(trace));
        source.OnNext(1);
        subscription.Dispose();
        trace.Add($"subscribed {source.HasObservers}");
        source.OnCompleted();
    });

    [Fact]
    public void An_observer_that_throws_is_unsubscribed() => AssertAlike((apply, trace) =>
    {
        using var source = new Subject<int>();
        apply(source).Subscribe(_ => throw new IOException("observer"), error => trace.Add(error.Message));
        trace.Add($"{Record.Exception(() => source.OnNext(1))?.Message}, subscribed {source.HasObservers}");
        trace.Add($"{Record.Exception(source.OnCompleted)?.Message}");
    });

    [Fact]
    public void Taking_a_few_states_stops_the_source() => AssertAlike((apply, trace) =>
        apply(Observable.Range(1, 50).Do(x => trace.Add($"pulled {x}"))).Take(2).Subscribe(Recorder(trace)));

    [Fact]
    public void A_source_that_fails_to_subscribe_gives_an_error() => AssertAlike((apply, trace) =>
        apply(new RawSource(_ => throw new IOException("refused"))).Subscribe(Recorder(trace)));

    [Fact]
    public void Messages_after_the_end_are_ignored() => AssertAlike((apply, trace) =>
        apply(new RawSource(observer =>
        {
            observer.OnNext(1);
            observer.OnCompleted();
            observer.OnNext(2);
            observer.OnError(new IOException("late"));
        })).Subscribe(Recorder(trace)));

    [Fact]
    public void A_loop_that_ignores_its_observer_is_stopped_through_other_operators()
    {
        var pushes = 0;
        var loop = new RawSource(observer =>
        {
            while (++pushes < Long)
            {
                observer.OnNext(-pushes);
            }
        });
        Exception? error = null;
        Sum.Fold(Reducer.Create<int, int>(0, (_, x) => x).Scan(loop)).Subscribe(_ => { }, failure => error = failure);
        Assert.Equal((0, 2), (Assert.IsType<FoldException<int>>(error).Index, pushes));
    }

    [Fact]
    public void A_source_of_steps_is_stopped_through_their_pairing()
    {
        var pulled = 0;
        var steps = Observable.Range(0, Long).Do(_ => pulled++).Select(i => new TimeStep<int>(0, i == 5 ? double.NaN : 1));
        Exception? error = null;
        Learner.KtdV(Features.Tabular(1), new() { Discount = 0.5 }).Fold(steps.ToTransitions()).Subscribe(_ => { }, e => error = e);

        // A transition is settled by the second step after its own.
        Assert.Equal((5, 8), (Assert.IsType<FoldException<KalmanState>>(error).Index, pulled));
    }

    [Fact]
    public void A_result_that_fails_is_an_error_of_the_stream()
    {
        static int Fussy(int sum) => sum > 2 ? throw new IOException("result") : sum;
        List<string> ours = [], theirs = [];
        Sum.Select(Fussy).Scan(Observable.Range(1, 5)).Select(state => state.Result).Subscribe(Recorder(ours));
        Observable.Range(1, 5).Scan(0, Sum.Step).Select(Fussy).Subscribe(Recorder(theirs));
        Assert.Equal(theirs, ours);
    }

    private static void AssertAlike(Action<Func<IObservable<int>, IObservable<int>>, List<string>> scenario)
    {
        Assert.Equal(Trace(source => source.Scan(0, Sum.Step)), Trace(source => Sum.Scan(source)));
        Assert.Equal(Trace(source => source.Aggregate(0, Sum.Step)), Trace(Sum.Fold));

        List<string> Trace(Func<IObservable<int>, IObservable<int>> apply)
        {
            var trace = new List<string>();
            scenario(apply, trace);
            Assert.NotEmpty(trace);
            return trace;
        }
    }

    private static IObserver<int> Recorder(List<string> trace) => Observer.Create<int>(
        state => trace.Add($"state {state}"), error => trace.Add($"error {error.GetBaseException().Message}"), () => trace.Add("done"));

    /// <summary>A source without System.Reactive's safeguards.</summary>
    private sealed class RawSource(Action<IObserver<int>> push) : IObservable<int>
    {
        public IDisposable Subscribe(IObserver<int> observer)
        {
            push(observer);
            return Disposable.Empty;
        }
    }
}
