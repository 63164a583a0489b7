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
    private readonly (nint Index, double Value)[] columns = new (nint, double)[size];
    private SumMatrix? sums;
    private bool owned;
    private bool isEmpty = true;
    private Aligned? panels;
    private int waiting;

    private Span<double> Left => Panels[..ProductKernel.PanelLength(size)];

    private Span<double> Right => Panels[^ProductKernel.PanelLength(size)..];

    private Span<double> Panels => (panels ??= Aligned.Pinned((isSymmetric ? 1 : 2) * ProductKernel.PanelLength(size))).Span;

    /// <summary>Goes on from a matrix that others may hold, or from nothing.</summary>
    public void Start(SumMatrix? shared)
    {
        sums = shared;
        owned = false;
        isEmpty = shared is null;
        waiting = 0;
    }

    /// <summary>Goes on from nothing, in the same memory if no one else holds it.</summary>
    public void Clear()
    {
        sums = owned ? sums : null;
        if (!isEmpty)
        {
            sums?.Clear();
        }

        isEmpty = true;
        waiting = 0;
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
        if (waiting == 0 && x.HasFew(out var few))
        {
            AddEntries(few, root, few, root);
            return;
        }

        ProductKernel.Best.Pack(x.Padded, root, waiting, Left);
        Enqueue();
    }

    /// <summary>sum += weight·x·xᵀ, where x has few entries. The scratch row, which is zero, sorts them if they need it.</summary>
    public void AddSquare(in FeatureVector x, double weight, SumRow scratch)
    {
        if (waiting == 0 && IsRising(x.Indices))
        {
            var root = Math.Sqrt(weight);
            AddEntries(x, isSymmetric ? root : weight, x, isSymmetric ? root : 1);
            return;
        }

        scratch.Add(x, 1);
        if (isSymmetric)
        {
            AddSquare(scratch, weight);
        }
        else
        {
            AddProduct(scratch, weight, scratch);
        }

        scratch.Clear();
    }

    /// <summary>sum += weight·x·yᵀ, for a sum that is not symmetric.</summary>
    public void AddProduct(SumRow x, double weight, SumRow y)
    {
        if (waiting > 0 || !x.HasFew(out var fewX))
        {
            ProductKernel.Best.Pack(x.Padded, weight, waiting, Left);
            ProductKernel.Best.Pack(y.Padded, 1, waiting, Right);
            Enqueue();
        }
        else if (y.HasFew(out var fewY))
        {
            AddEntries(fewX, weight, fewY, 1);
        }
        else
        {
            for (var k = 0; k < fewX.Values.Length; k++)
            {
                AddToRow(fewX.IndexOf(k), fewX.Values[k] * weight, y.Values);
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

    private static bool IsRising(ReadOnlySpan<int> indices)
    {
        var rising = true;
        for (var k = 1; k < indices.Length; k++)
        {
            rising &= indices[k - 1] < indices[k];
        }

        return rising;
    }

    /// <summary>Most entries miss the cache. The shorter this loop is, the more of them the processor fetches at once.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private void AddEntries(in FeatureVector x, double xScale, in FeatureVector y, double yScale)
    {
        var matrix = Writable().Rows;
        var length = y.Values.Length;
        for (var k = 0; k < length; k++)
        {
            // Unlike the loop below, this one checks its bounds.
            ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)y.IndexOf(k), (uint)size);
            columns[k] = (y.IndexOf(k), y.Values[k] * yScale);
        }

        ref var first = ref MemoryMarshal.GetArrayDataReference(columns);
        for (var i = 0; i < x.Values.Length; i++)
        {
            ref var entries = ref MemoryMarshal.GetArrayDataReference(matrix[x.IndexOf(i)]);
            var left = x.Values[i] * xScale;
            for (nint k = 0, count = isSymmetric ? i + 1 : length; k < count; k++)
            {
                ref var column = ref Unsafe.Add(ref first, k);
                ref var entry = ref Unsafe.Add(ref entries, column.Index);
                entry = double.MultiplyAddEstimate(left, column.Value, entry);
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
            sums = sums?.Copy() ?? new(size, isSymmetric);
            owned = true;
        }

        isEmpty = false;
        return sums!;
    }
}
