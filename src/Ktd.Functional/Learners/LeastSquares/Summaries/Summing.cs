namespace Ktd.Functional;

/// <summary>Feeds checked transitions to a tally, in the two phases of a workspace. Owns its scratch space.</summary>
internal abstract class Summing<TInput>(Tally tally)
{
    public Tally Tally => tally;

    public abstract void Prepare(in TInput input);

    public abstract void Commit(long index);
}

/// <summary>Checks what the filter checks, in the same order.</summary>
internal sealed class ValueSumming<TObservation>(Features<TObservation> features, SummarySettings settings, bool isSparse)
    : Summing<Transition<TObservation>>(settings.CreateTally(isSparse))
{
    private readonly HeldFeatures here = new();
    private readonly HeldFeatures next = new();
    private double reward;
    private double? variance;
    private Ending ending;

    public override void Prepare(in Transition<TObservation> input)
    {
        (reward, variance, ending) = (input.Reward, input.NoiseVariance, input.Ending);
        var discount = ending.Discount(settings.Discount);
        here.Load(features, input.State);
        if (discount > 0)
        {
            next.Load(features, input.NextState);
        }
        else
        {
            next.Hold(default);
        }

        Tally.Check(reward, variance);
    }

    public override void Commit(long index) => Tally.Add(here.Vector, next.Vector, reward, ending, variance, index);
}

/// <summary>SARSA evaluates the chain of state-action pairs (eq. 89).</summary>
internal sealed class SarsaSumming<TObservation, TAction>(Summing<Transition<(TObservation, TAction)>> pairs)
    : Summing<Transition<TObservation, TAction>>(pairs.Tally)
{
    public override void Prepare(in Transition<TObservation, TAction> input) => pairs.Prepare(input.OverPairs());

    public override void Commit(long index) => pairs.Commit(index);
}
