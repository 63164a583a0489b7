using System.Numerics.Tensors;

namespace Ktd.Functional;

/// <summary>One of the observations whose values make up what follows a step.</summary>
/// <param name="Observation">A state, or a state with an action.</param>
/// <param name="Probability">The chance of that state.</param>
/// <param name="IsAlternative">Whether it is the previous successor's state with another action. Only the best of those counts.</param>
internal readonly record struct Successor<TObservation>(TObservation Observation, double Probability, bool IsAlternative = false);

/// <summary>Evaluates a model at every sigma point, for one observation and for those that may follow it. It is scratch space.</summary>
internal abstract class SigmaEvaluator<TObservation>(Model<TObservation> model)
{
    private readonly List<SigmaImages> images = [];

    protected Model<TObservation> Model => model;

    /// <summary>The images of V(first) − discount·E[max V(next)] (eq. 85 and 91). They last until the next call.</summary>
    public SigmaImages Evaluate(in SigmaAxes points, TObservation first, ReadOnlySpan<Successor<TObservation>> next, double discount)
    {
        while (images.Count <= next.Length)
        {
            images.Add(new(model.ParameterCount));
        }

        Evaluate(points, first, next, images);
        var difference = images[0].All;
        for (var i = next.Length; i > 0; i--)
        {
            if (next[i - 1].IsAlternative)
            {
                TensorPrimitives.MaxNumber(images[i - 1].All, images[i].All, images[i - 1].All);
            }
            else
            {
                TensorPrimitives.MultiplyAdd(images[i].All, -discount * next[i - 1].Probability, difference, difference);
            }
        }

        return images[0];
    }

    /// <summary>The observation that a set of images belongs to.</summary>
    protected static TObservation At(int index, TObservation first, ReadOnlySpan<Successor<TObservation>> next) =>
        index == 0 ? first : next[index - 1].Observation;

    /// <summary>Fills one set of images with finite values for each observation in turn.</summary>
    protected abstract void Evaluate(
        in SigmaAxes points, TObservation first, ReadOnlySpan<Successor<TObservation>> next, List<SigmaImages> images);
}
