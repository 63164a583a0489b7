namespace Ktd.Functional.Cli;

/// <summary>Writes an improved policy's best action for each row, its value, and the value of each action that the log supports.</summary>
internal sealed class AdviceWriter(Terminal terminal, ImprovedPolicy policy) : ResultWriter(terminal)
{
    private static readonly FitWarning[] Unseen =
        [new(WarningKind.Unseen, "The log never acted in this state, so it has no values, and the action is the log's usual one.")];

    private static readonly FitWarning[] Imputed = [new(WarningKind.Imputed, "A cell of the state is missing, so it was filled in.")];

    private readonly string[] actions = [.. policy.Actions];
    private Advice? advice;
    private bool isIncomplete;

    protected override string[] Added => ["best_action", "value", .. actions.Select(action => $"value_{action}")];

    public override void Prepare(Observation state, string? action)
    {
        advice = policy.Advise(state);
        isIncomplete = Imputation.HasMissing(state);
    }

    protected override IEnumerable<FitWarning> WriteResult()
    {
        var result = advice!;
        Text(result.BestAction);
        foreach (var action in actions.Prepend(result.BestAction))
        {
            if (result.Values.TryGetValue(action, out var value))
            {
                Csv.Number(value);
            }
            else
            {
                Csv.Text("");
            }
        }

        return [.. result.Values.IsEmpty ? Unseen : [], .. isIncomplete ? Imputed : []];
    }
}
