namespace Ktd.Functional;

/// <summary>Totals that set a model's predictions beside a constant's.</summary>
internal sealed class ReturnScores(double constant)
{
    private readonly SquaredErrors ofModel = new();
    private readonly SquaredErrors ofConstant = new();
    private double errors;
    private double tails;

    /// <summary>The number of transitions, with their copies.</summary>
    public double Size { get; private set; }

    /// <summary>How many of them have a return that was at least 95% observed.</summary>
    public double Complete { get; private set; }

    public double Error => ofModel.RootMeanSquare;

    public double ConstantError => ofConstant.RootMeanSquare;

    public double Bias => errors / Size;

    public double TailShare => tails / Size;

    public static ReturnScores Of(Predictor predictor, double constant, Sample test)
    {
        var scores = new ReturnScores(constant);
        new ReturnFollower(predictor, scores.Add).Read(test.Steps);
        return scores;
    }

    public void Add(ScoredStep step)
    {
        var error = step.Predicted - step.Realised;
        ofModel.Add(error, step.Copies);
        ofConstant.Add(constant - step.Realised, step.Copies);
        errors += step.Copies * error;
        tails += step.Copies * step.Tail;
        Size += step.Copies;
        Complete += step.Tail <= 0.05 ? step.Copies : 0;
    }
}
