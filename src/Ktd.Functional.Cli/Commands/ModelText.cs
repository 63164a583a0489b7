namespace Ktd.Functional.Cli;

/// <summary>A model and its values as tables for a person, on a terminal or in a report.</summary>
internal static class ModelText
{
    private const int MostColumns = 8;

    public static string Summary(FittedModel model) =>
        $"{model.Options.Algorithm.Name()} with {model.Options.Features} features: {Wording.Count(model.Mean.Length, "parameter")}, " +
        $"from {Wording.Count(model.Steps, "transition")} in {Wording.Count(model.Episodes, "episode")}";

    public static IEnumerable<string[]> Choices(FittedModel model) =>
        model.Choices.Select(choice => new[] { $"--{choice.Setting}", choice.Value, choice.Reason });

    /// <summary>α, β and κ of the sigma points, as the flags that would give the same ones.</summary>
    public static (double Alpha, double Beta, double Kappa) TransformOf(FittedModel model)
    {
        var transform = model.State.Plan.Transform;
        if (transform.Parts is (null, var alpha, var beta, var kappa))
        {
            return (alpha, beta, kappa);
        }

        // A fixed spread sets α and β from the dimension, to which coloured noise adds two.
        var isColoured = model.Options.Algorithm is Algorithm.XktdV or Algorithm.XktdSarsa or Algorithm.McGptd;
        var dimension = model.Mean.Length + (isColoured ? 2 : 0);
        var weights = transform.For(dimension);
        var scale = weights.Spread / Math.Sqrt(dimension);
        return (scale, weights.Excess + (scale * scale), 0);
    }

    /// <summary>Their rows for a table of settings, if they were given or the model draws sigma points.</summary>
    public static IEnumerable<string[]> Transform(FittedModel model)
    {
        var plan = model.State.Plan;
        var isGiven = plan.Transform != UnscentedTransform.Default;
        var isUsed = plan.Algorithm.Method == Method.Kalman && (plan.Basis.Spec.IsNetwork || plan.Algorithm.Maximises);
        var (alpha, beta, kappa) = TransformOf(model);
        var reason = isGiven ? "given" : "the default";
        return isGiven || isUsed ? [["--alpha", $"{alpha}", reason], ["--beta", $"{beta}", reason], ["--kappa", $"{kappa}", reason]] : [];
    }

    public static IEnumerable<string> Flags(FittedModel model) => model.Choices.Select(choice => $"--{choice.Setting} {choice.Value}");

    /// <summary>A few states by falling value: the commonest and the two extremes if states repeat, or else an even spread.</summary>
    public static IEnumerable<StateValue> Typical(IReadOnlyList<StateValue> states, int count)
    {
        var repeat = states.DistinctBy(state => state.Visits).Skip(3).Any();
        long Rank(int index) => index == 0 || index == states.Count - 1 ? long.MaxValue : states[index].Visits;
        var picked = repeat || states.Count <= count
            ? Enumerable.Range(0, states.Count).OrderByDescending(Rank).Take(count)
            : Enumerable.Range(0, count).Select(i => i * (states.Count - 1) / (count - 1));
        return picked.OrderDescending().Select(index => states[index]);
    }

    /// <summary>A header and a row for each state. <paramref name="labels"/> is how many columns spell the state.</summary>
    public static List<string[]> Values(FittedModel model, IReadOnlyList<StateValue> states, out int labels)
    {
        static string[] Clip(IEnumerable<string> cells) =>
            [.. cells.Take(MostColumns + 1).Select((cell, i) => i < MostColumns ? SafeText.Shorten(cell) : "...")];
        string[] IfActions(string? cell) => model.Actions.IsEmpty ? [] : [cell ?? ""];
        var figure = Wording.Alike(states.Select(state => state.Prediction.Value));
        static string Heading(Column column) => column.Name is "value" or "lower" or "upper" ? $"input_{column.Name}" : column.Name;
        var names = Clip(model.Columns.Select(Heading));
        labels = names.Length + IfActions("").Length;
        return
        [
            [.. names, .. IfActions("best action"), "value", "lower", "upper"],
            .. states.Select(state => (string[])
            [
                .. Clip(StateLayout.Spell(state.State, model.Columns, Wording.Figure)), .. IfActions(state.Prediction.BestAction),
                figure(state.Prediction.Value), figure(state.Prediction.Lower), figure(state.Prediction.Upper),
            ]),
        ];
    }

    public static IEnumerable<string[]> Scores(Evaluation evaluation) =>
    [
        ["transitions", $"{evaluation.Transitions:N0}", $"{evaluation.Complete:N0} with a return that is at least 95% observed"],
        ["model error", Wording.Figure(evaluation.Error), "root mean square of return less prediction"],
        ["constant error", Wording.Figure(evaluation.ConstantError), "the same for the mean return of the fitted logs"],
        ["skill", $"{evaluation.Skill:F3}", "1 - (model error / constant error)^2; above 0 beats the constant"],
        ["bias", Wording.Figure(evaluation.Bias), "mean of prediction less return"],
    ];
}
