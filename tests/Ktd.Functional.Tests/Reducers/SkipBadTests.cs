using Ktd.Functional.Tests.Core;
using Row = (string Region, int Customer, int Value);

namespace Ktd.Functional.Tests.Reducers;

/// <summary>A bad input ends its own episode and no other, however the combinators are nested.</summary>
public class SkipBadTests
{
    // Its state spells out what it took, with a bar for each ending.
    private static readonly Reducer<string, Row> Diary = new FunctionReducer<string, Row>(
        "", (diary, row) => row.Value < 0 ? throw Refusal : diary + row.Value, diary => diary + "|");

    private static readonly Row[] Rows = [("n", 1, 1), ("n", 2, 2), ("s", 1, 3), ("n", 1, -1), ("s", 9, -1), ("n", 2, 4), ("n", 1, 5)];

    private static KtdException Refusal => new(ErrorKind.InvalidInput, "bad");

    [Fact]
    public void One_keys_bad_row_leaves_another_keys_value_alone()
    {
        var learner = Learner.XktdV(Features.Tabular(["trial", "paid"]), new() { Discount = 1, PriorVariance = 1e8 });
        (char Key, Transition<string> Step)[] log =
        [
            ('a', new("trial", 0, "paid")),
            ('b', new("trial", double.NaN, "paid")),
            ('a', new("paid", 60, "gone", Ending.Terminated)),
            ('a', new("trial", 0, "gone", Ending.Terminated)),
            ('a', new("paid", 300, "gone", Ending.Terminated)),
        ];
        var keyed = learner.Adapt(((char Key, Transition<string> Step) row) => row.Step).ByKey(row => row.Key).SkipBad();
        var alone = learner.Fold(log.Where(row => row.Key == 'a').Select(row => row.Step));
        Assert.Equal(alone, keyed.Fold(log).State['a']);
    }

    [Fact]
    public void The_key_is_found_through_every_combinator()
    {
        var keyed = Diary.ByKey(row => row.Customer);
        const string Expected = "1=13|5 2=24";
        Assert.Equal(Expected, Show(Run(keyed)));
        Assert.Equal(Expected, Show(Run(keyed.Resume(keyed.Initial))));
        Assert.Equal(Expected, Show(Run(keyed.Adapt((Row row) => row))));
        Assert.Equal(Expected, Show(Run(keyed.Where(_ => true))));
        Assert.Equal(Expected, Run(keyed.Select(Show)).Result);
        Assert.Equal(Expected, Show(Run(Diary.Zip(keyed)).Second));
        Assert.Equal(Expected, Show(Run(keyed.SkipBad().Zip(Diary)).First.State));
    }

    [Fact]
    public void Nested_keys_end_one_episode()
    {
        var regions = Run(Diary.ByKey(row => row.Customer).ByKey(row => row.Region));
        Assert.Equal(("1=1|5 2=24", "1=3"), (Show(regions["n"]), Show(regions["s"])));
    }

    [Fact]
    public void Each_side_of_a_zip_finds_its_own_key()
    {
        var (customers, regions) = Run(Diary.ByKey(row => row.Customer).Zip(Diary.ByKey(row => row.Region)));
        Assert.Equal(("1=13|5 2=24", "n=12|45 s=3|"), (Show(customers), Show(regions)));
    }

    [Fact]
    public void A_side_that_would_have_dropped_the_input_goes_on() =>
        Assert.Equal(("24", "123||45"), Run(Diary.Where(row => row.Customer == 2).Zip(Diary)));

    [Fact]
    public void An_input_whose_key_cannot_be_read_ends_no_keys_episode()
    {
        static T Checked<T>(Row row, T part) => row is ("n", 1, -1) ? throw Refusal : part;
        Assert.Equal("1=135 2=24", Show(Run(Diary.ByKey(row => Checked(row, row.Customer)))));
        Assert.Equal("n=1245 s=3", Show(Run(Diary.ByKey(row => row.Value < 0 ? null! : row.Region))));

        var (all, customers) = Run(Diary.Zip(Diary.ByKey(row => row.Customer)).Adapt((Row row) => Checked(row, row)));
        Assert.Equal(("123||45", "1=135 2=24"), (all, Show(customers)));
    }

    [Fact]
    public void A_bad_input_costs_no_work_for_the_other_keys()
    {
        var touches = 0;
        var counting = Diary.ConvertState(diary => (++touches, diary).diary, diary => diary);
        var good = Enumerable.Range(0, 1000).Select(Row (customer) => ("n", customer, 1));
        counting.ByKey(row => row.Customer).SkipBad().Fold([.. good, .. Enumerable.Repeat<Row>(("n", 7, -1), 100)]);
        Assert.InRange(touches, 1000, 1200);
    }

    [Fact]
    public void A_bug_is_not_skipped_even_inside_a_replay()
    {
        var buggy = Reducer.Create<int, int>(0, (_, _) => throw new InvalidOperationException("bug"));
        Assert.Throws<FoldException<Tolerant<int>>>(() => buggy.SkipBad().Fold([1]));
        Assert.Throws<FoldException<Tolerant<int>>>(() => buggy.Replay(2).SkipBad().Fold([[1]]));
        Assert.Equal(1, StreamTests.Sum.Replay(2).SkipBad().Fold([[-1]]).Skipped);
    }

    private static TState Run<TState>(Reducer<TState, Row> reducer)
    {
        var tolerant = reducer.SkipBad();
        var folded = tolerant.Fold(Rows);
        Assert.Equal(tolerant.Steps(Rows), folded);
        Assert.Equal(2, folded.Skipped);
        return folded.State;
    }

    private static string Show<TKey>(Keyed<TKey, string> diaries)
        where TKey : notnull => string.Join(' ', diaries.Select(entry => $"{entry.Key}={entry.Value}").Order());
}
