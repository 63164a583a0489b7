namespace Ktd.Functional;

/// <summary>Picks a position by the finite scores, and may overwrite them.</summary>
internal delegate (int Index, RandomSource Next) Picker(Span<double> scores, RandomSource random);

/// <summary>The ways to pick. Plain loops, since there are usually fewer actions than vector lanes.</summary>
internal static class Pick
{
    /// <summary>The highest score, and any one of equals alike.</summary>
    public static (int Index, RandomSource Next) Highest(Span<double> scores, RandomSource random)
    {
        var (best, ties) = FirstHighest(scores);
        if (ties == 1)
        {
            return (best, random);
        }

        var (skips, next) = random.NextInt(ties);
        var highest = scores[best];
        while (skips > 0)
        {
            best++;
            skips -= scores[best] == highest ? 1 : 0;
        }

        return (best, next);
    }

    /// <summary>In proportion to weights that are not negative, and all alike if they are all zero.</summary>
    public static (int Index, RandomSource Next) Proportional(Span<double> weights, RandomSource random)
    {
        var total = 0.0;
        foreach (ref var weight in weights)
        {
            total += weight;
            weight = total;
        }

        if (Require.Finite(total, "sum of the actions' weights") == 0)
        {
            return random.NextInt(weights.Length);
        }

        // The last share is exactly 1, so the search ends, and never on a weight of zero.
        var (draw, next) = random.NextDouble();
        var index = 0;
        while (weights[index] / total <= draw)
        {
            index++;
        }

        return (index, next);
    }

    /// <summary>In proportion to exp(value/temperature). Taking off the highest value first keeps every weight in [0, 1].</summary>
    public static (int Index, RandomSource Next) Boltzmann(Span<double> values, double temperature, RandomSource random)
    {
        var highest = values[FirstHighest(values).Index];
        foreach (ref var value in values)
        {
            value = Math.Exp((value - highest) / temperature);
        }

        return Proportional(values, random);
    }

    private static (int Index, int Ties) FirstHighest(ReadOnlySpan<double> scores)
    {
        var best = 0;
        var ties = 1;
        for (var i = 1; i < scores.Length; i++)
        {
            if (scores[i] > scores[best])
            {
                best = i;
                ties = 1;
            }
            else if (scores[i] == scores[best])
            {
                ties++;
            }
        }

        return (best, ties);
    }
}
