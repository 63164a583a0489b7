using System.Collections.Frozen;

namespace Ktd.Functional;

/// <summary>Builds the value function that a <see cref="Basis"/> describes. A state or text value with no parameter adds nothing.</summary>
internal static class BasisModels
{
    public static Model<Observation> ToModel(this Basis basis, long seed)
    {
        if (basis.Spec.Family != FeatureFamily.Mlp)
        {
            return basis.ToFeatures();
        }

        var linear = (basis with { Spec = FeatureSpec.Linear }).ToFeatures();
        return Model.Perceptron(basis.Inputs, basis.Spec.Sizes.All, seed).Adapt<Observation>(state => linear.Of(state)[1..]);
    }

    public static Features<Observation> ToFeatures(this Basis basis)
    {
        var (sizes, box) = (basis.Spec.Sizes, basis.Scalings.All.Select(scaling => scaling.Range).ToArray());
        return basis.Spec.Family switch
        {
            FeatureFamily.Raw => OfNumbers(Features.Raw(basis.Schema.NumberNames.Count)),
            FeatureFamily.Constant => Features.Constant<Observation>(),
            FeatureFamily.Tabular => Table(basis.Table.All),
            FeatureFamily.Linear => Join([Monomials(basis, 1), .. Indicators(basis)]),
            FeatureFamily.Poly => Join(
                [.. Crossings(basis, sizes[0]).Select(columns => Crossed(basis, columns, Monomials(basis, sizes[0] - columns.Length)))]),
            FeatureFamily.Spline => Join([Monomials(basis, 1), .. Hats(basis), .. Indicators(basis)]),
            FeatureFamily.Rbf => Join([OfNumbers(Features.Rbf(box, sizes[0]).WithConstant()), .. Indicators(basis)]),
            FeatureFamily.Fourier => Join([OfNumbers(Features.Fourier(box, sizes[0])), .. Indicators(basis)]),
            _ => Join([OfNumbers(Features.Tiles(box, sizes[0], sizes[1])), .. Indicators(basis)]),
        };
    }

    /// <summary>The features of a state and an action. Without actions, the action is ignored.</summary>
    public static Features<(Observation, string)> OverPairs(this Basis basis, Features<Observation> features) =>
        basis.Actions.Count > 0 ? features.PerAction(basis.Actions.All).Pairs : features.Adapt<(Observation State, string)>(pair => pair.State);

    /// <summary>Each set of up to <paramref name="most"/> text columns that have values, smallest first.</summary>
    public static List<int[]> Crossings(Basis basis, int most)
    {
        List<int[]> sets = [[]];
        for (var i = 0; i < sets.Count && sets[i].Length < most; i++)
        {
            var set = sets[i];
            sets.AddRange(Enumerable.Range(0, basis.Levels.Count)
                .Where(column => column > set.LastOrDefault(-1) && basis.Levels[column].Count > 0).Select(column => (int[])[.. set, column]));
        }

        return sets;
    }

    private static Features<Observation> OfNumbers(Features<double[]> features) => features.Adapt<Observation>(state => state.NumberCells);

    // Halving keeps the nesting shallow.
    private static Features<Observation> Join(ReadOnlySpan<Features<Observation>> parts) =>
        parts.Length == 1 ? parts[0] : Join(parts[..(parts.Length / 2)]).Concat(Join(parts[(parts.Length / 2)..]));

    private static Features<Observation> Table(Observation[] states)
    {
        var places = states.Index().ToDictionary(entry => entry.Item, entry => entry.Index);
        return Features.Sparse<Observation>(states.Length, 1, (state, indices, values) =>
        {
            values[0] = 1;
            return places.TryGetValue(state, out indices[0]) ? 1 : 0;
        });
    }

    private static Features<Observation> Monomials(Basis basis, int degree)
    {
        var means = Array.ConvertAll(basis.Scalings.All, scaling => scaling.Mean);
        var deviations = Array.ConvertAll(basis.Scalings.All, scaling => scaling.Deviation);
        if (degree == 0 || means.Length == 0)
        {
            return Features.Constant<Observation>();
        }

        return degree == 1
            ? Features.Dense<Observation>(1 + means.Length, (state, features) =>
            {
                features[0] = 1;
                Standardise(state, features[1..]);
            })
            : Features.Polynomial(means.Length, degree).Adapt<Observation>(state =>
            {
                var standardised = new double[means.Length];
                Standardise(state, standardised);
                return standardised;
            });

        void Standardise(Observation state, Span<double> standardised)
        {
            var numbers = state.NumberCells;
            for (var i = 0; i < standardised.Length; i++)
            {
                standardised[i] = (numbers[i] - means[i]) / deviations[i];
            }
        }
    }

    private static IEnumerable<Features<Observation>> Indicators(Basis basis) =>
        Crossings(basis, 1).Skip(1).Select(columns => Crossed(basis, columns, Features.Constant<Observation>()));

    /// <summary>One copy of some dense features for each combination of the columns' values.</summary>
    private static Features<Observation> Crossed(Basis basis, int[] columns, Features<Observation> dense)
    {
        var places = Array.ConvertAll(
            columns, column => basis.Levels[column].All.Index().ToFrozenDictionary(entry => entry.Item, entry => entry.Index));
        var size = dense.ParameterCount;
        var total = places.Aggregate(size, (count, levels) => count * levels.Count);
        return columns.Length == 0 ? dense : Features.Sparse<Observation>(total, size, (state, indices, values) =>
        {
            var cell = 0;
            for (var i = 0; i < columns.Length; i++)
            {
                if (!places[i].TryGetValue(state.TextCells[columns[i]], out var place))
                {
                    return 0;
                }

                cell = (cell * places[i].Count) + place;
            }

            dense.Write(state, values, default);
            for (var k = 0; k < size; k++)
            {
                indices[k] = (cell * size) + k;
            }

            return size;
        });
    }

    /// <summary>For each column with knots, the weights that interpolate between the two nearest. They are flat outside.</summary>
    private static IEnumerable<Features<Observation>> Hats(Basis basis) =>
        basis.Scalings.All.Index().Where(entry => entry.Item.Knots.Count > 0).Select(entry =>
        {
            var (column, knots) = (entry.Index, entry.Item.Knots.All);
            return Features.Sparse<Observation>(knots.Length, 2, (state, indices, values) =>
            {
                var x = state.NumberCells[column];
                var found = knots.AsSpan().BinarySearch(x);
                var upper = Math.Clamp(found < 0 ? ~found : found, 1, knots.Length - 1);
                var share = Math.Clamp((x - knots[upper - 1]) / (knots[upper] - knots[upper - 1]), 0, 1);
                (indices[0], values[0], indices[1], values[1]) = (upper - 1, 1 - share, upper, share);
                return 2;
            });
        });
}
