using Ktd.Functional.Tests.Core;
using MathNet.Numerics.LinearAlgebra;

namespace Ktd.Functional.Tests.Kernels;

public class SparseSolverTests
{
    [Fact]
    public void Terms_in_any_order_sum_to_the_dense_matrix()
    {
        var random = new Random(1);
        var builder = new SparseMatrixBuilder(300);
        var dense = Matrix<double>.Build.Dense(300, 300);
        for (var term = 0; term < 200_000; term++)
        {
            var (row, column, value) = (random.Next(299), random.Next(300), random.NextDouble() - 0.5);
            builder.Add(row, column, value);
            dense[row, column] += value;
        }

        var matrix = builder.Build();
        Close.To(dense.ToRowMajorArray(), Entries(matrix), 1e-14);
        Close.To(dense.ToColumnMajorArray(), Entries(matrix.Transposed()), 1e-14);
        Close.To((dense - (2 * dense.Transpose())).ToRowMajorArray(), Entries(matrix.Plus(matrix.Transposed(), -2)), 1e-14);
    }

    /// <summary>The reward of each state is made from known values, and the states are numbered at random.</summary>
    [Theory]
    [InlineData("mixing", 20_000, 0.99)]
    [InlineData("line", 10_000, 1)]
    [InlineData("walk", 10_000, 1)]
    [InlineData("strides", 10_000, 1)]
    [InlineData("circle", 10_000, 0.9999)]
    [InlineData("resets", 10_000, 0.9999)]
    [InlineData("grid", 4900, 1)]
    [InlineData("torus", 4900, 0.9999)]
    public void A_process_is_solved_however_slowly_it_mixes(string shape, int size, double discount)
    {
        var random = new Random(2);
        var names = Enumerable.Range(0, size).ToArray();
        random.Shuffle(names);
        var builder = new SparseMatrixBuilder(size);
        for (var state = 0; state < size; state++)
        {
            var successors = Successors(shape, state, size, random);
            var counts = Array.ConvertAll(successors, _ => 100.0 + random.Next(3));
            builder.Add(names[state], names[state], counts.Sum());
            foreach (var k in Enumerable.Range(0, successors.Length).Where(k => successors[k] >= 0 && successors[k] < size))
            {
                builder.Add(names[state], names[successors[k]], -discount * counts[k]);
            }
        }

        var matrix = builder.Build();
        var values = Array.ConvertAll(names, _ => 1 + random.NextDouble());
        var solver = new SparseSolver(matrix);
        Close.To(values, solver.Solve(Times(matrix, values)), 1e-6);
        Close.To(values, solver.Transposed.Solve(Times(matrix.Transposed(), values)), 1e-6);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(1e-3)]
    public void Overlapping_tiles_match_a_dense_solve(double ridge)
    {
        var random = new Random(3);
        var tiles = Features.Tiles([new(0, 1), new(0, 1)], tilings: 4, perAxis: 9);
        var row = new BellmanRow();
        var builder = new SparseMatrixBuilder(tiles.ParameterCount);
        var rewards = new double[tiles.ParameterCount];
        for (var step = 0; step < 5000; step++)
        {
            double[] state = [random.NextDouble(), random.NextDouble()];
            row.Load(tiles, new(state, state[0], [(state[0] + 0.03) % 1, (state[1] + (0.1 * random.NextDouble())) % 1]), 0.98, 1);
            builder.AddProduct(row.Features, 1, row.Features);
            builder.AddProduct(row.Features, -row.Discount, row.NextFeatures);
            row.Features.AddTo(rewards, row.Reward);
        }

        var matrix = builder.Build();
        var dense = Matrix<double>.Build.DenseOfRowMajor(matrix.Size, matrix.Size, Entries(matrix));
        dense += ridge * Matrix<double>.Build.DenseIdentity(matrix.Size);
        Close.To(dense.Solve(Vector<double>.Build.Dense(rewards)), new SparseSolver(matrix, ridge).Solve(rewards), 1e-6);
    }

    [Fact]
    public void Equations_without_a_solution_are_an_error()
    {
        var circle = new SparseMatrixBuilder(50);
        for (var state = 0; state < 50; state++)
        {
            circle.Add(state, state, 1);
            circle.Add(state, (state + 1) % 50, -1);
        }

        var failure = Assert.Throws<KtdException>(() => new SparseSolver(circle.Build()).Solve([.. Enumerable.Repeat(1.0, 50)]));
        Assert.Equal(ErrorKind.IllConditioned, failure.Kind);
        Assert.Contains("did not converge", failure.Message, StringComparison.Ordinal);
    }

    /// <summary>A successor outside the states ends the episode.</summary>
    private static int[] Successors(string shape, int state, int size, Random random)
    {
        var side = (int)Math.Sqrt(size);
        return shape switch
        {
            "mixing" => [random.Next(size), random.Next(size), random.Next(size), random.Next(size)],
            "line" => [state + 1],
            "walk" => [Math.Max(state - 1, 0), state + 1],
            "strides" => [Math.Max(state - 3, 0), Math.Max(state - 1, 0), state + 1, state + 3],
            "circle" => [(state + 1) % size],
            "resets" => [(state + 1) % size, (state + 2) % size, state % 1000 == 999 ? random.Next(size) : state],
            "grid" => [state - side, state + side, state % side == 0 ? state : state - 1, state % side == side - 1 ? state : state + 1],
            _ => [(state + side) % size, (state / side * side) + ((state + 1) % side)],
        };
    }

    private static double[] Times(SparseMatrix matrix, double[] x) => [.. Enumerable.Range(0, matrix.Size).Select(i => matrix[i].Dot(x))];

    private static double[] Entries(SparseMatrix matrix)
    {
        var entries = new double[matrix.Size * matrix.Size];
        for (var row = 0; row < matrix.Size; row++)
        {
            matrix[row].AddTo(entries.AsSpan(row * matrix.Size), 1);
        }

        return entries;
    }
}
