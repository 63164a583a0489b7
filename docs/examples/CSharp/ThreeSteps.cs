using Ktd.Functional;

namespace Examples;

/// <summary>KTD-V (Algorithm 3) from its three steps. Change any of them to make a learner of your own.</summary>
internal static class ThreeSteps
{
    public static void Run()
    {
        var model = Model.FromFunction<double>([0, 0], (theta, x) => theta[0] + (x * Math.Exp(theta[1])));
        var drift = ProcessNoise.Proportional(0.01);

        var assembled = Reducer.Create(Belief.Isotropic([0, 0], 1), (Belief belief, Transition<double> step) =>
        {
            double Reward(ReadOnlySpan<double> theta) =>
                model.Evaluate(theta, step.State) - (step.Ending.Discount(0.9) * model.Evaluate(theta, step.NextState));

            var predicted = Kalman.Predict(belief, drift);
            var points = Kalman.SigmaPoints(predicted, UnscentedTransform.Default);
            return Kalman.Correct(points, Reward, step.Reward, ObservationNoise.White(1)).Belief;
        });

        var named = Learner.KtdV(model, new() { Discount = 0.9, PriorVariance = 1, ProcessNoise = drift });
        Transition<double>[] log = [new(2, 1, 1), new(1, 2, 0), new(0, 1, 0, Ending.Terminated)];
        var (belief, state) = assembled.Zip(named).Fold(log);
        Console.WriteLine($"Assembled: {belief.Mean[0]:F6} {belief.Mean[1]:F6}");
        Console.WriteLine($"Named:     {state.Belief.Mean[0]:F6} {state.Belief.Mean[1]:F6}");
    }
}
