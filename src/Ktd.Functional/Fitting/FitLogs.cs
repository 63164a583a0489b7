namespace Ktd.Functional;

/// <summary>The checked logs of one fit or evaluation, and what a model remembers and says of how they were prepared.</summary>
internal sealed class FitLogs : IDisposable
{
    private readonly BufferedLog[] buffered;
    private readonly EarlierMoves earlier;
    private readonly bool withActions;

    /// <param name="sources">The logs.</param>
    /// <param name="options">The settings.</param>
    /// <param name="model">The model that the logs are for, if there is one already.</param>
    /// <param name="isShard">Whether the logs are fitted like that model, and so should take nothing from its data.</param>
    public FitLogs(IReadOnlyList<TransitionLog> sources, FitOptions options, ModelContent? model = null, bool isShard = false)
    {
        var imputation = model?.Imputation();
        withActions = options.Algorithm.UsesActions();
        var steps = TransitionLog.Read(sources, withActions ? options.Algorithm.Name() : null, options.Discount, imputation?.Given);
        imputation ??= new(sources[0].Schema, gaps: []);
        buffered = BufferedLog.Of(steps, imputation.Given);
        earlier = new(model?.Donors ?? default, IsLastResort: isShard);
        Prepared = new(buffered, imputation, earlier, withActions);
    }

    public PreparedLogs Prepared { get; private set; }

    /// <summary>Runs a fit, and closes the logs.</summary>
    public ModelContent Fit(Func<PreparedLogs, ModelContent> fit)
    {
        using (this)
        {
            try
            {
                return Remember(FitWhatCanBeRead(fit));
            }
            catch (KtdException) when (Prepared.MetUnknownGap)
            {
                // Most logs miss nothing, so the pass that finds the means is made only once a missing number has been met.
                Prepared = new(buffered, Imputation.Of(Prepared.Imputation.Given, buffered), earlier, withActions);
                return Remember(FitWhatCanBeRead(fit));
            }
        }
    }

    /// <summary>What was filled in during the latest pass.</summary>
    public IEnumerable<FitWarning> Warnings()
    {
        var imputation = Prepared.Imputation;
        foreach (var (column, count) in Prepared.Missing)
        {
            var states = count == 1 ? "state" : "states";
            yield return FitWarning.Of(
                WarningKind.Imputed, $"Column '{column}' is missing in {count:N0} {states}.", Treatment(imputation, column));
        }

        if (Prepared.Whole?.Sample.Successors is { IsEmpty: true })
        {
            yield return FitWarning.Of(
                WarningKind.HeavyTruncation,
                $"No row is followed by another of its episode, so nothing shows how states change.",
                $"A row whose episode went on is taken to stay in its state.");
        }
    }

    public void Dispose() => Array.ForEach(buffered, log => log.Dispose());

    private static FormattableString Treatment(Imputation imputation, string column)
    {
        var number = Array.IndexOf(imputation.Given.NumberNames.All, column);
        if (number < 0)
        {
            return $"There it has a value of its own, {Imputation.MissingText}.";
        }

        if (imputation.HasIndicator(number))
        {
            return $"Its mean stands in, and an indicator lets being missing have a value of its own.";
        }

        return $"A typical value stands in, with no indicator, as the model's first log missed none. Fit all the logs together for one.";
    }

    /// <summary>If a long log can be read only once, the fit is made from the sample of that reading.</summary>
    private ModelContent FitWhatCanBeRead(Func<PreparedLogs, ModelContent> fit)
    {
        try
        {
            return fit(Prepared).Warn(Warnings());
        }
        catch (KtdException) when (Prepared.Whole is { } profile && buffered.Any(log => log.HasChanged))
        {
            var sample = profile.Sample.Steps;
            var warning = FitWarning.Of(
                WarningKind.Ignored,
                $"A log was not the same when it was read again, so the model learned from {sample.Length:N0} of the",
                $"{profile.Counts.Steps:N0} transitions in the first reading. To use them all, give a log that can be read twice.");
            var asItIs = new Imputation(profile.Schema, gaps: []);
            return fit(new(BufferedLog.Of([sample], profile.Schema), asItIs, earlier, withActions)).Warn([warning]);
        }
    }

    private ModelContent Remember(ModelContent model)
    {
        var sample = Prepared.Whole?.Sample;
        var donors = sample?.Successors is { } used ? Successors.Bounded(used.After(sample.Steps), Prepared.Schema) : earlier.Donors;
        return model with { Gaps = Prepared.Imputation.Gaps, Donors = donors };
    }
}
