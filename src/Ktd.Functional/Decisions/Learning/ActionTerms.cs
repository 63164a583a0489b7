namespace Ktd.Functional;

/// <summary>
/// Selects the terms of a state on which an action's worth depends. Terms that are selected for the log's returns miss those that only
/// say which action is better, so here the action is one more column to select on.
/// </summary>
internal static class ActionTerms
{
    /// <summary>The terms, with their factors for the action taken out.</summary>
    /// <param name="log">The log.</param>
    /// <param name="heldOut">The rows to select on, and their targets.</param>
    /// <param name="columns">See <see cref="TermFamily.Columns"/>.</param>
    public static Basis Select(DecisionLog log, HeldOutTargets heldOut, Basis columns)
    {
        string[] actions = [.. log.Actions.Order(StringComparer.Ordinal)];
        var withAction = columns with
        {
            Schema = new([.. log.Schema.Columns.All, new("action", ColumnKind.Text)]),
            Levels = (Items<string>[])[.. columns.Levels.All, actions],
        };
        var steps = heldOut.Judged.Select(t =>
        {
            var step = log.Sample.Steps[t];
            var pair = new Observation(step.State.Numbers, step.State.Texts.Add(step.Action));
            return new LoggedStep(pair, step.Action, heldOut.TargetOf(t), pair, Ending.Terminated);
        });
        var sample = new Sample([.. steps], discount: 0);
        var selector = new TermSelector(withAction, sample);
        var selected = selector.On(sample.Returns).Terms;

        var actionColumn = Inputs.Of(withAction).Text(columns.Levels.Count);
        var ofState = selected.Terms.All.Select(term => new Term(term.Factors.Where(factor => factor.Column != actionColumn)));
        return columns with { Terms = selector.Scaled([.. ofState.Distinct()], selected.Score) };
    }
}
