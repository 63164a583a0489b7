namespace Ktd.Functional.Cli;

/// <summary>The columns that a state or an action takes up, and how to fill them.</summary>
internal sealed record CsvColumns<T>(string[] Names, Action<CsvWriter, T> Write)
{
    public IEnumerable<string> NextNames => Names.Select(name => $"next_{name}");
}

/// <summary>Writes transitions under column names that <c>ktd fit</c> finds by itself.</summary>
internal static class TransitionCsv
{
    private static readonly CsvColumns<int> NoAction = new([], (_, _) => { });

    public static void Write<TObservation>(CsvWriter csv, CsvColumns<TObservation> state, IEnumerable<Transition<TObservation>> log)
    {
        var withActions = log.Select(step => new Transition<TObservation, int>(step.State, 0, step.Reward, step.NextState, step.Ending));
        Write(csv, state, NoAction, withActions);
    }

    public static void Write<TObservation, TAction>(
        CsvWriter csv, CsvColumns<TObservation> state, CsvColumns<TAction> action, IEnumerable<Transition<TObservation, TAction>> log)
    {
        string[] here = [.. state.Names, .. action.Names];
        string[] next = [.. state.NextNames, .. action.NextNames];
        csv.Row(["episode", .. here, "reward", .. next, "terminated", "truncated"]);

        var episode = 1L;
        foreach (var step in log)
        {
            state.Write(csv.Number(episode), step.State);
            action.Write(csv, step.Action);
            state.Write(csv.Number(step.Reward), step.NextState);
            if (step.HasNextAction)
            {
                action.Write(csv, step.NextAction!);
            }
            else
            {
                Array.ForEach(action.Names, _ => csv.Text(""));
            }

            csv.Number(step.Ending == Ending.Terminated ? 1 : 0).Number(step.Ending == Ending.Truncated ? 1 : 0).EndRow();
            episode += step.EndsEpisode ? 1 : 0;
        }
    }
}
