using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Ktd.Functional;

/// <summary>
/// A running sum of outer products. Sparse ones are added by their non-zeros, and dense ones in blocks. Either way each
/// entry takes one multiply-add per product, in order, so the bits depend neither on the way nor on where a block ends.
/// </summary>
internal sealed class OuterProducts(int size, bool isSymmetric)
{
    private readonly double[] gathered = new double[size];
    private SumMatrix? sums;
    private bool owned;
    private bool isEmpty = true;
    private Aligned? panels;
    private int waiting;

    private Span<double> Left => Panels[..ProductKernel.PanelLength(size)];

    private Span<double> Right => Panels[^ProductKernel.PanelLength(size)..];

    private Span<double> Panels => (panels ??= Aligned.Pinned((isSymmetric ? 1 : 2) * ProductKernel.PanelLength(size))).Span;

    /// <summary>Goes on from a matrix that others may hold, or from nothing.</summary>
    public void Start(SumMatrix? shared) => (sums, owned, isEmpty, waiting) = (shared, false, shared is null, 0);

    /// <summary>Goes on from nothing, in the same memory if no one else holds it.</summary>
    public void Clear()
    {
        sums = owned ? sums : null;
        if (!isEmpty)
        {
            sums?.Clear();
        }

        (isEmpty, waiting) = (true, 0);
    }

    /// <summary>The sum, to read before the next change. Null if nothing was added.</summary>
    public SumMatrix? Peek()
    {
        Flush();
        return isEmpty ? null : sums;
    }

    /// <summary>The sum, for keeps: the next change writes elsewhere.</summary>
    public SumMatrix? Freeze()
    {
        var frozen = Peek();
        owned &= frozen is null;
        return frozen;
    }

    /// <summary>sum += weight·x·xᵀ, for a symmetric sum and a positive weight.</summary>
    public void AddSquare(SumRow x, double weight)
    {
        var root = Math.Sqrt(weight);
        if (waiting == 0 && x.HasFew(out var touched))
        {
            AddEntries(x.Values, root, touched, x.Values, root, touched);
            return;
        }

        ProductKernel.Best.Pack(x.Padded, root, waiting, Left);
        Enqueue();
    }

    /// <summary>sum += weight·x·yᵀ, for a sum that is not symmetric.</summary>
    public void AddProduct(SumRow x, double weight, SumRow y)
    {
        if (waiting > 0 || !x.HasFew(out var rows))
        {
            ProductKernel.Best.Pack(x.Padded, weight, waiting, Left);
            ProductKernel.Best.Pack(y.Padded, 1, waiting, Right);
            Enqueue();
        }
        else if (y.HasFew(out var columns))
        {
            AddEntries(x.Values, weight, rows, y.Values, 1, columns);
        }
        else
        {
            foreach (var row in rows)
            {
                AddToRow(row, x.Values[row] * weight, y.Values);
            }
        }
    }

    /// <summary>Adds weight·values to the start of one row, and returns that row.</summary>
    public Span<double> AddToRow(int row, double weight, ReadOnlySpan<double> values)
    {
        Flush();
        var entries = Writable()[row];
        TensorPrimitives.MultiplyAddEstimate(values, weight, entries[..values.Length], entries);
        return entries;
    }

    public void Flush()
    {
        if (waiting > 0)
        {
            ProductKernel.Best.AddProducts(Left, Right, waiting, Writable());
            waiting = 0;
        }
    }

    /// <summary>Most entries miss the cache. The shorter this loop is, the more of them the processor fetches at once.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private void AddEntries(ReadOnlySpan<double> x, double xScale, ReadOnlySpan<int> rows, ReadOnlySpan<double> y, double yScale, ReadOnlySpan<int> columns)
    {
        var matrix = Writable().Rows;
        var scaled = gathered.AsSpan(0, columns.Length);
        for (var k = 0; k < scaled.Length; k++)
        {
            scaled[k] = y[columns[k]] * yScale;
        }

        ref var rights = ref MemoryMarshal.GetReference(scaled);
        ref var places = ref MemoryMarshal.GetReference(columns);
        for (var i = 0; i < rows.Length; i++)
        {
            ref var entries = ref MemoryMarshal.GetArrayDataReference(matrix[rows[i]]);
            var left = x[rows[i]] * xScale;
            for (nint k = 0, count = isSymmetric ? i + 1 : columns.Length; k < count; k++)
            {
                ref var entry = ref Unsafe.Add(ref entries, Unsafe.Add(ref places, k));
                entry = double.MultiplyAddEstimate(left, Unsafe.Add(ref rights, k), entry);
            }
        }
    }

    private void Enqueue()
    {
        if (++waiting == ProductKernel.Depth)
        {
            Flush();
        }
    }

    private SumMatrix Writable()
    {
        if (!owned)
        {
            (sums, owned) = (sums?.Copy() ?? new(size, isSymmetric), true);
        }

        isEmpty = false;
        return sums!;
    }
}
