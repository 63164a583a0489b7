using Ktd.Functional.Environments;

namespace Ktd.Functional.Tests.Fitting;

/// <summary>Small logs for the tests of fitted models.</summary>
internal static class Logs
{
    public static readonly Column[] Mixed = [new("plan", ColumnKind.Text), new("seats")];

    public static List<Transition<Observation>> Customers(int count, long seed = 1) =>
        [.. new Subscription().History(RandomSource.FromSeed(seed), count)
            .Select(t => new Transition<Observation>(Cells(t.State), t.Reward, Cells(t.NextState), t.Ending))];

    public static TransitionLog AsLog(this IEnumerable<Transition<Observation>> steps) => TransitionLog.Of(Mixed, steps);

    /// <summary>
    /// Five cells in a row. Right from the last earns 1 and terminates; a move goes the wrong way with the chance <paramref
    /// name="slip"/>.
    /// </summary>
    public static TransitionLog Corridor(int steps, double slip = 0)
    {
        var (random, cell) = (new Random(1), 0);
        return TransitionLog.Of([new("cell")], [.. Enumerable.Range(0, steps).Select(_ =>
        {
            var (from, isRight) = (cell, random.NextDouble() < 0.6);
            var to = Math.Max(from + (isRight != random.NextDouble() < slip ? 1 : -1), 0);
            cell = to % 5;
            var ending = to == 5 ? Ending.Terminated : Ending.Continuing;
            var action = isRight ? "right" : "left";
            return new Transition<Observation, string>(Observation.Of(from), action, to / 5, Observation.Of(to), ending);
        })]);
    }

    /// <summary>The index just after the first episode that ends at or past a place.</summary>
    public static int EpisodeEnd(this List<Transition<Observation>> steps, int from) => steps.FindIndex(from, step => step.EndsEpisode) + 1;

    public static bool Warns(this IEnumerable<FitWarning> warnings, WarningKind kind) => warnings.Any(warning => warning.Kind == kind);

    public static void Refuses(string because, Func<object> attempt) =>
        Assert.Contains(because, Assert.ThrowsAny<KtdException>(attempt).Message, StringComparison.Ordinal);

    private static Observation Cells(Customer customer) => Observation.Of([customer.Seats], [customer.Plan]);
}
