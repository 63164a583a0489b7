using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace Ktd.Functional.Tests.Bases;

/// <summary>The selection's least squares, beside MathNet's QR on a design matrix that is built one entry at a time.</summary>
public class SweepTests
{
    private const int Rows = 603;
    private const int ClusterLength = 9;

    private static readonly Term[] Terms =
    [
        Term.Constant,
        new(new Factor(Shape.Line, 0)),
        new(new Factor(Shape.HingeAbove, 0, 0.3), new Factor(Shape.StepBelow, 1, -0.2)),
        new(new Factor(Shape.HingeBelow, 1, 0.5), new Factor(Shape.Among, 5, Levels: new[] { 0, 2 })),
        new(new Factor(Shape.StepAbove, 0, -1), new Factor(Shape.NotAmong, 5, Levels: new[] { 1 })),
        new(new Factor(Shape.Line, 0), new Factor(Shape.Line, 1)),
    ];

    private readonly Matrix<double> matrix;
    private readonly Vector<double> targets;
    private readonly Sweep sweep;

    public SweepTests()
    {
        var random = new Random(1);
        var schema = new Schema([new("a"), new("b"), new("kind", ColumnKind.Text)]);
        Scaling[] scalings = [new(1, 2, new(-99, 99), default), new(0, 1, new(-99, 99), default)];
        Items<string>[] levels = [new[] { "p", "q", "r" }];
        var unscaled = new TermSet(Terms, Array.ConvertAll(Terms, _ => 1.0), default);
        var basis = new Basis(FeatureSpec.Terms(), schema, scalings, levels, default, default) { Terms = unscaled };
        Observation Draw() => Observation.Of([Normal.Sample(random, 1, 2), Normal.Sample(random, 0, 1)], [$"{"pqrs"[random.Next(4)]}"]);
        Observation[] states = [.. Enumerable.Range(0, Rows).Select(_ => Draw())];
        double[] weights = [.. states.Select(_ => 0.5 + random.NextDouble())];
        Rows[] clusters = [.. Enumerable.Range(0, Rows / ClusterLength).Select(i => new Rows(i * ClusterLength, (i + 1) * ClusterLength))];

        var features = basis.ToFeatures();
        matrix = Matrix<double>.Build.Dense(Rows, Terms.Length, (row, k) => Math.Sqrt(weights[row]) * features.Of(states[row])[k]);
        targets = matrix.RowSums() + Vector<double>.Build.Random(Rows, seed: 2);
        var fit = Regression.Of(Designs.Of(basis, states, weights, clusters), targets.ToArray(), Terms[..4]);
        sweep = fit.SweepOf(fit.ProductsWith(Products.Singly(Terms[4..])));
    }

    [Fact]
    public void Gains_are_the_changes_in_squared_error()
    {
        Assert.Equal(Error(0, 1, 2, 3) - Error(0, 1, 2, 3, 5), sweep.Gain(5), 1e-8);
        Assert.Equal(Error(0, 1, 3) - Error(0, 1, 2, 3), sweep.Gain(2), 1e-8);
        Assert.Equal(Error(0, 1, 2, 3) - Error(0, 1, 3, 4), sweep.SwapGain(newcomer: 4, member: 2), 1e-8);
    }

    [Fact]
    public void Columns_enter_and_leave_exactly()
    {
        Array.ForEach([5, 1, 4], sweep.Toggle);

        Assert.Equal([0, 2, 3, 4, 5], sweep.Members);
        var expected = Columns(sweep.Members).QR().Solve(targets);
        Assert.All(sweep.Members, (member, k) => Assert.Equal(expected[k], sweep.Coefficient(member), 1e-10));
    }

    [Fact]
    public void Dispersion_is_the_clustered_variance_of_a_score()
    {
        var fitted = Columns(0, 1, 2, 3);
        var residuals = targets - (fitted * fitted.QR().Solve(targets));
        var own = matrix.Column(5) - (fitted * fitted.QR().Solve(matrix.Column(5)));
        double[] scores = [.. own.PointwiseMultiply(residuals).Chunk(ClusterLength).Select(cluster => cluster.Sum())];

        Assert.Equal(scores.Length * MathNet.Numerics.Statistics.Statistics.Variance(scores) / (own * own), sweep.Dispersion(5), 1e-9);
    }

    private Matrix<double> Columns(params int[] columns) => Matrix<double>.Build.DenseOfColumnVectors(columns.Select(matrix.Column));

    private double Error(params int[] columns) =>
        Math.Pow((targets - (Columns(columns) * Columns(columns).QR().Solve(targets))).L2Norm(), 2);
}
