using static Ktd.Functional.Tests.Fitting.Logs;

namespace Ktd.Functional.Tests.Fitting;

public class FewStatesTests
{
    [Theory]
    [InlineData("poly:3", 0)]
    [InlineData("spline:4", 0.8)]
    public void Projected_sums_are_those_of_the_features_themselves(string features, double lambda)
    {
        var log = Customers(200).AsLog();
        var options = new FitOptions { Discount = 0.9 };
        using var logs = new FitLogs([log], options);
        var profile = logs.Prepared.Profile(Planner.ProfileFor(options, log.Schema));
        var (basis, folds) = (Basis.Of(FeatureSpec.Parse(features), profile, 1), Folds.OfGroups(profile.Sample, seed: 0));
        var problem = new LinearProblem(basis, folds.Sample, level: 7);
        var (projected, values) = FewStates.Of(log.Schema, folds, level: 7)!.Project(basis, lambda);

        static double[] Flat(FoldSums[] sums) => [.. sums.SelectMany(fold => fold.Matrix.Rows.SelectMany(row => row).Concat(fold.Ends))];
        var (expected, actual) = (Flat(FoldSums.Of(problem, folds, lambda)), Flat(projected));
        Assert.All(expected, (sum, i) => Assert.Equal(sum, actual[i], 1e-7));

        double[] parameters = [.. Enumerable.Range(0, (int)basis.Size).Select(i => Math.Sin(i))];
        var direct = problem.Values(parameters, folds.Parts[0]).ToDictionary();
        Assert.All(values(parameters, folds.Parts[0]), entry => Assert.Equal(direct[entry.Step], entry.Value, 1e-10));
    }
}
