using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Ktd.Functional;

/// <summary>
/// A lower triangle, laid out so that a kernel reads it as one forward stream: blocks of four columns, the last
/// block first; in a block, one vector of rows from each column in turn. A block starts at the top of the square
/// tile on its diagonal. Blocks fill panels that stay below the large-object threshold.
/// </summary>
internal sealed class Triangle
{
    public const int BlockColumns = 4;

    private const int PanelLength = 6500;

    private readonly Layout layout;
    private readonly Aligned[] panels;

    private Triangle(Layout layout)
    {
        this.layout = layout;
        panels = new Aligned[layout.PanelLengths.Length];
        for (var i = 0; i < panels.Length; i++)
        {
            panels[i] = Aligned.Uninitialised(layout.PanelLengths[i]);
        }
    }

    /// <summary>The side of the square tiles on the diagonal, which are stored whole.</summary>
    public static int Tile => Math.Max(Kernel.Width, BlockColumns);

    public int Size => layout.Size;

    /// <summary>The length of every vector that a kernel takes. Entries past <see cref="Size"/> are zero.</summary>
    public int Rows => Pad(layout.Size);

    public int Blocks => layout.Places.Length;

    /// <summary>An entry on or below the diagonal tiles.</summary>
    public ref double this[int row, int column]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            var (panel, offset) = layout.Places[column / BlockColumns];
            return ref panels[panel].Span[offset + RowOffset(row - FirstRow(column)) + (column % BlockColumns * Kernel.Width)];
        }
    }

    public static int Pad(int length) => (length + 7) & ~7;

    /// <summary>The first stored row of a column.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int FirstRow(int column) => column & -Tile;

    /// <summary>Where a row lies in a block's first column, counting rows from the block's first.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int RowOffset(int row) => ((row & -Kernel.Width) * BlockColumns) + (row & (Kernel.Width - 1));

    /// <summary>A placeholder with no entries.</summary>
    public static Triangle Empty { get; } = Zero(0);

    public static Triangle Zero(int size) => new Triangle(new Layout(size)).Reset(0);

    public static Triangle Identity(int size) => new Triangle(new Layout(size)).Reset(1);

    /// <summary>A triangle of this size for a kernel to overwrite.</summary>
    public Triangle Blank() => new(layout);

    public Triangle Copy() => CopyTo(Blank());

    public Triangle CopyTo(Triangle target)
    {
        for (var i = 0; i < panels.Length; i++)
        {
            panels[i].Span.CopyTo(target.panels[i].Span);
        }

        return target;
    }

    /// <summary>this = diagonal·I.</summary>
    public Triangle Reset(double diagonal)
    {
        foreach (var panel in panels)
        {
            panel.Span.Clear();
        }

        for (var i = 0; i < Size; i++)
        {
            this[i, i] = diagonal;
        }

        return this;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref double Block(int block)
    {
        var (panel, offset) = layout.Places[block];
        return ref panels[panel].At(offset);
    }

    /// <summary>Sets an entry of a symmetric matrix, whose diagonal tiles hold both halves.</summary>
    public void SetSymmetric(int row, int column, double value)
    {
        this[row, column] = value;
        if (column >= FirstRow(row))
        {
            this[column, row] = value;
        }
    }

    /// <summary>Writes a column from its diagonal down, and zeros above.</summary>
    public void CopyColumn(int column, Span<double> destination)
    {
        destination[..column].Clear();
        ref var start = ref Unsafe.Add(ref Block(column / BlockColumns), column % BlockColumns * Kernel.Width);
        for (int row = column, first = FirstRow(column), size = Size; row < size; row++)
        {
            destination[row] = Unsafe.Add(ref start, RowOffset(row - first));
        }
    }

    /// <summary>A row's entries in one block. The row must not lie above the block.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector256<double> RowOfBlock(int row, int block)
    {
        ref var first = ref Unsafe.Add(ref Block(block), RowOffset(row - FirstRow(block * BlockColumns)));
        var stride = Kernel.Width;
        return Vector256.Create(first, Unsafe.Add(ref first, stride), Unsafe.Add(ref first, 2 * stride), Unsafe.Add(ref first, 3 * stride));
    }

    /// <summary>destination += weight·row, up to the diagonal.</summary>
    public void AddRow(int row, double weight, Span<double> destination)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)row, (uint)Size);
        for (var column = 0; column <= row; column += BlockColumns)
        {
            ref var start = ref Unsafe.Add(ref Block(column / BlockColumns), RowOffset(row - FirstRow(column)));
            for (var k = 0; k < BlockColumns; k++)
            {
                destination[column + k] += weight * Unsafe.Add(ref start, k * Kernel.Width);
            }
        }
    }

    /// <summary>Σᵢ xᵢ²·|this[i, i]|.</summary>
    public double WeightedDiagonal(ReadOnlySpan<double> x)
    {
        var sums = Vector256<double>.Zero;
        for (var block = 0; block < Blocks; block++)
        {
            ref var first = ref FirstOnDiagonal(block);
            var entries = Vector256.Create(first, OnDiagonal(ref first, 1), OnDiagonal(ref first, 2), OnDiagonal(ref first, 3));
            var weights = Vector256.Create(x[(block * BlockColumns)..]);
            sums += weights * weights * Vector256.Abs(entries);
        }

        return Vector256.Sum(sums);
    }

    /// <summary>this += addend·I.</summary>
    public void AddToDiagonal(double addend)
    {
        for (var block = 0; block < Blocks; block++)
        {
            ref var first = ref FirstOnDiagonal(block);
            for (int k = 0, count = Math.Min(BlockColumns, Size - (block * BlockColumns)); k < count; k++)
            {
                OnDiagonal(ref first, k) += addend;
            }
        }
    }

    /// <summary>this = scale·this + addend.</summary>
    public void ScaleAdd(double scale, Triangle? addend)
    {
        for (var i = 0; i < panels.Length; i++)
        {
            var entries = panels[i].Span;
            if (addend is null)
            {
                TensorPrimitives.Multiply(entries, scale, entries);
            }
            else
            {
                TensorPrimitives.MultiplyAdd(entries, scale, addend.panels[i].Span, entries);
            }
        }
    }

    /// <inheritdoc cref="Aligned.Realign"/>
    public void Realign()
    {
        for (var i = 0; i < panels.Length; i++)
        {
            panels[i].Realign();
        }
    }

    public bool HasSameEntries(Triangle other)
    {
        var same = Size == other.Size;
        for (var i = 0; same && i < panels.Length; i++)
        {
            same = panels[i].Span.SequenceEqual(other.panels[i].Span);
        }

        return same;
    }

    /// <summary>The diagonal entry of a block's k-th column, given that of its first.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ref double OnDiagonal(ref double first, int k) => ref Unsafe.Add(ref first, RowOffset(k) + (k * Kernel.Width));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref double FirstOnDiagonal(int block) =>
        ref Unsafe.Add(ref Block(block), (block * BlockColumns) - FirstRow(block * BlockColumns));

    private sealed class Layout
    {
        public Layout(int size)
        {
            Size = size;
            Places = new (int, int)[(size + BlockColumns - 1) / BlockColumns];
            var lengths = new List<int> { 0 };
            for (var block = Places.Length - 1; block >= 0; block--)
            {
                var length = (Pad(size) - FirstRow(block * BlockColumns)) * BlockColumns;
                if (lengths[^1] > 0 && lengths[^1] + length > PanelLength)
                {
                    lengths.Add(0);
                }

                Places[block] = (lengths.Count - 1, lengths[^1]);
                lengths[^1] += length;
            }

            PanelLengths = [.. lengths];
        }

        public int Size { get; }

        public (int Panel, int Offset)[] Places { get; }

        public int[] PanelLengths { get; }
    }
}
