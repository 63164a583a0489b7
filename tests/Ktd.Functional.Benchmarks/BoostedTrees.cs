using System.Diagnostics;
using Ktd.Functional.Tests.Fitting;
using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Trainers.LightGbm;

namespace Ktd.Functional.Benchmarks;

/// <summary>LightGBM on the returns of a log: what a user would otherwise do. Text values become indicators.</summary>
internal sealed class BoostedTrees
{
    private const int Trees = 400;

    /// <summary>Where records are cut off, the trees' own values fill in the rest, and they are fitted again this many times.</summary>
    private const int Refits = 6;

    private readonly MLContext context = new(seed: 0);
    private readonly Sample sample;
    private readonly string[][] levels;

    private BoostedTrees(Sample sample)
    {
        this.sample = sample;
        var texts = Enumerable.Range(0, sample.Steps[0].State.Texts.Length);
        levels = [.. texts.Select(text => sample.Steps.Select(step => step.State.Texts[text]).Distinct().ToArray())];
    }

    /// <summary>
    /// The lesser error of two fits, one of 400 trees and one that is stopped early on a fifth of the episodes, and the time of the first.
    /// </summary>
    public static (double Error, double Seconds) Score(World world, Sample sample)
    {
        var trees = new BoostedTrees(sample);
        Observation[] states = [.. world.Truth.Select(truth => truth.State)];
        double Error(ITransformer model) =>
            Math.Sqrt(trees.Predict(model, states).Zip(world.Truth, (value, truth) => Math.Pow(value - truth.Value, 2)).Average());

        var rows = trees.CompletedReturns();
        var clock = Stopwatch.StartNew();
        var whole = trees.Trainer(Trees).Fit(trees.View(rows));
        var seconds = clock.Elapsed.TotalSeconds;
        return (Math.Min(Error(whole), Error(trees.StoppedEarly(rows))), seconds);
    }

    private Row[] CompletedReturns()
    {
        var ends = Array.ConvertAll(sample.Cuts, cut => sample.Steps[cut].NextState);
        Row[] Completed(Func<int, double> beyond) =>
            [.. sample.Steps.Select((step, t) => new Row(Inputs(step.State), (float)(sample.Returns[t] + (sample.Tails[t] * beyond(t)))))];

        var rows = Completed(_ => sample.MeanReturn);
        for (var refit = 0; refit < Refits && sample.TailShare > 0.02; refit++)
        {
            var values = Predict(StoppedEarly(rows), ends);
            rows = Completed(t => values[t]);
        }

        return rows;
    }

    private RegressionPredictionTransformer<LightGbmRegressionModelParameters> StoppedEarly(Row[] rows)
    {
        var split = sample.Cuts[rows.Length * 4 / 5] + 1;
        var stopped = Trainer(5 * Trees, patience: 40).Fit(View(rows[..split]), View(rows[split..]));
        return Trainer(stopped.Model.TrainedTreeEnsemble.Trees.Count).Fit(View(rows));
    }

    private LightGbmRegressionTrainer Trainer(int trees, int patience = 0) =>
        context.Regression.Trainers.LightGbm(new LightGbmRegressionTrainer.Options
        {
            NumberOfIterations = trees,
            LearningRate = 0.05,
            NumberOfLeaves = 31,
            MinimumExampleCountPerLeaf = 20,
            EarlyStoppingRound = patience,
            EvaluationMetric = LightGbmRegressionTrainer.Options.EvaluateMetricType.RootMeanSquaredError,

            // Its threads spin while they wait for each other, which on a busy machine is far slower than one thread.
            NumberOfThreads = 1,
        });

    private float[] Predict(ITransformer model, Observation[] states) =>
        [.. model.Transform(View([.. states.Select(state => new Row(Inputs(state), 0))])).GetColumn<float>("Score")];

    private float[] Inputs(Observation state) =>
    [
        .. state.Numbers.Select(number => (float)number),
        .. levels.SelectMany((values, text) => values.Select(value => value == state.Texts[text] ? 1f : 0f)),
    ];

    private IDataView View(Row[] rows)
    {
        var schema = SchemaDefinition.Create(typeof(Row));
        schema[nameof(Row.Features)].ColumnType = new VectorDataViewType(NumberDataViewType.Single, rows[0].Features.Length);
        return context.Data.LoadFromEnumerable(rows, schema);
    }

    private sealed record Row(float[] Features, float Label);
}
