namespace Ktd.Functional;

/// <summary>Answers for a state: the value, its interval, and what bears on trusting them.</summary>
internal sealed class Answers(FitState fit, Imputation imputation)
{
    private readonly FitPlan plan = fit.Plan;
    private readonly Lazy<IIntervals> intervals = new(fit.Evidence.Solve);

    public Predictor Predictor { get; } = new(new(fit.Plan), fit.Solution);

    public Imputation Imputation => imputation;

    /// <summary>The answer for a state in the user's columns, some of whose cells may be missing.</summary>
    public Prediction For(Observation state, string? action)
    {
        imputation.Given.Check(state, "state", mayMiss: true);
        var filled = imputation.Fill(state);
        var answer = ForFilled(filled, action);
        if (!Imputation.HasMissing(state))
        {
            return answer;
        }

        // A number that was never missing in the logs could be anywhere in its range, and the interval must allow for that.
        var numbers = state.NumberCells;
        var unknown = Enumerable.Range(0, numbers.Length).Where(j => double.IsNaN(numbers[j]) && !imputation.HasIndicator(j));
        Prediction With(int column, double number) => ForFilled(new(filled.Numbers.SetItem(column, number), filled.Texts), action);
        var ranges = fit.Totals.Ranges;
        Prediction[] extremes = [answer, .. unknown.SelectMany(j => new[] { With(j, ranges[j].Min), With(j, ranges[j].Max) })];
        return answer with
        {
            Lower = extremes.Min(extreme => extreme.Lower),
            Upper = extremes.Max(extreme => extreme.Upper),
            WarningItems = answer.WarningItems.All.Concat(imputation.MissingIn(state).Select(Imputed)).ToArray(),
        };
    }

    private static FitWarning Imputed(string column) =>
        FitWarning.Of(WarningKind.Imputed, $"Column '{column}' is missing, so it was filled in.");

    private Prediction ForFilled(Observation state, string? given)
    {
        var usesActions = plan.Algorithm.UsesActions;
        if (given is not null && !usesActions)
        {
            throw Fail.Input($"The action '{given}' was given, but {plan.Algorithm.Name} values states alone.");
        }

        var best = Predictor.BestAction(state);
        var action = given is null ? best : Schema.ActionName(given);
        var value = Predictor.Value(state, action);
        var interval = intervals.Value.Around(value, state, action);

        // What has no parameter is as uncertain as a parameter that has no data.
        var variance = Predictor.Variance(state, action) + (plan.Basis.UnlearnedParts(state) * plan.PriorVariance);
        string[] untried = usesActions && intervals.Value.IsUntried(state, action) ? [$"The action '{action}' in this state"] : [];
        return new()
        {
            Value = value,
            Std = variance is { } own ? Math.Sqrt(own) : interval.StandardError,
            Lower = interval.Lower,
            Upper = interval.Upper,
            BestAction = usesActions ? best : null,
            WarningItems = plan.Basis.Unknown(state).Concat(untried).Select(Unseen).Concat(Outside(state)).ToArray(),
        };
    }

    /// <summary>Fresh data often passes the old extremes by a little, so a hundredth of the range is allowed.</summary>
    private static bool IsBeyond(double number, Bounds range) =>
        Math.Max(range.Min - number, number - range.Max) > 0.01 * (range.Max - range.Min);

    private FitWarning Unseen(string what)
    {
        var orRarely = plan.MinCount > 1 ? ", or too rarely" : "";
        return FitWarning.Of(WarningKind.Unseen, $"{what} was never seen{orRarely}, so the model knows nothing of it.");
    }

    private IEnumerable<FitWarning> Outside(Observation state)
    {
        foreach (var (column, seen) in fit.Totals.Ranges.All.Index())
        {
            var (name, number) = (plan.Schema.NumberNames[column], state.NumberCells[column]);
            if (IsBeyond(number, seen))
            {
                yield return FitWarning.Of(
                    WarningKind.OutsideData,
                    $"Column '{name}' is {number:G6}, outside the data, where it ran from {seen.Min:G6} to {seen.Max:G6}.");
            }
            else if (plan.Basis.Family.IsLocal && plan.Basis.Scalings[column].Range is var covered && IsBeyond(number, covered))
            {
                yield return FitWarning.Of(
                    WarningKind.OutsideData,
                    $"Column '{name}' is {number:G6}, but the features cover only {covered.Min:G6} to {covered.Max:G6}.");
            }
        }
    }
}
