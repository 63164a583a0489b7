using Ktd.Functional;

namespace Examples;

/// <summary>XKTD-V (Algorithm 5) from its three steps. Change any of them to make a learner of your own.</summary>
internal static class ThreeSteps
{
    public static void Run()
    {
        var model = Model.FromFunction<double>([0, 0], (theta, x) => theta[0] + (x * Math.Exp(theta[1])));
        var options = new KtdOptions { Discount = 0.9, PriorVariance = 1, ProcessNoise = ProcessNoise.Proportional(0.01) };

        var assembled = Learner.FromSteps(model, options, (belief, step) =>
        {
            var discount = step.Ending.Discount(step.Discount ?? options.Discount);
            double Reward(ReadOnlySpan<double> theta) =>
                model.Evaluate(theta, step.State) - (discount * model.Evaluate(theta, step.NextState));

            var predicted = Kalman.Predict(belief, options.ProcessNoise);
            var points = Kalman.SigmaPoints(predicted, options.Transform, coloured: true);
            return Kalman.Correct(points, Reward, step.Reward, ObservationNoise.Coloured(1, discount, step.Ending));
        });

        Transition<double>[] log = [new(0, 1, 0, Ending.Terminated), new(2, 1, 1), new(1, 2, 0) { Discount = 0.5 }];
        var (own, named) = assembled.Zip(Learner.XktdV(model, options)).Replay(3).Fold([log]);
        Console.WriteLine($"Assembled: {own.Belief.Mean[0]:F6} {own.Belief.Mean[1]:F6}");
        Console.WriteLine($"Named:     {named.Belief.Mean[0]:F6} {named.Belief.Mean[1]:F6}");
    }
}
