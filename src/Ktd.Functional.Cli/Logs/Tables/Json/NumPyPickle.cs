using System.Buffers.Binary;
using System.Text;

namespace Ktd.Functional.Cli;

/// <summary>One pickled NumPy array, little-endian and in row order. The pickle is only taken apart: nothing in it is run.</summary>
/// <param name="Type">NumPy's code, such as f4.</param>
internal sealed record NumPyPickle(string Type, int[] Shape, ReadOnlyMemory<byte> Data)
{
    public int Rows => Shape[0];

    public bool IsVector => Shape.Length == 1;

    public double Count => Shape.Aggregate(1.0, (count, length) => count * length);

    /// <summary>Null if the pickle holds anything else.</summary>
    public static NumPyPickle? Read(byte[] pickle)
    {
        try
        {
            return new Unpickler(pickle).Load() switch
            {
                // Protocol 5 calls _frombuffer(data, type, shape, order).
                Call { Arguments: [ReadOnlyMemory<byte> data, Call type, object[] shape, "C"] } => Of(type, shape, data),

                // Earlier ones make an empty array, and set its state to (version, shape, type, is in column order, data).
                Call { State: [_, object[] shape, Call type, false, ReadOnlyMemory<byte> data] } => Of(type, shape, data),
                _ => null,
            };
        }
        catch (Exception failure) when (failure is ArgumentException or InvalidOperationException or KeyNotFoundException)
        {
            return null;
        }
    }

    private static NumPyPickle? Of(Call type, object[] shape, ReadOnlyMemory<byte> data) =>
        type is { Arguments: [string code, ..], State: [_, "<" or "|", ..] } && shape.Length > 0 && shape.All(length => length is int)
            ? new NumPyPickle(code, [.. shape.Cast<int>()], data)
            : null;

    /// <summary>A call that Python would make, and the state that it would then give the result.</summary>
    private sealed class Call(object[]? arguments)
    {
        public object[]? Arguments => arguments;

        public object[]? State { get; set; }
    }

    /// <summary>The instructions of protocols 3 to 5 that an array needs, under their names in Python's pickletools.</summary>
    private enum Opcode : byte
    {
        Mark = 0x28,
        Stop = 0x2E,
        BinBytes = 0x42,
        ShortBinBytes = 0x43,
        BinInt = 0x4A,
        BinInt1 = 0x4B,
        BinInt2 = 0x4D,
        None = 0x4E,
        Reduce = 0x52,
        BinUnicode = 0x58,
        Build = 0x62,
        Global = 0x63,
        BinGet = 0x68,
        BinPut = 0x71,
        Tuple = 0x74,
        Proto = 0x80,
        Tuple1 = 0x85,
        Tuple2 = 0x86,
        Tuple3 = 0x87,
        NewTrue = 0x88,
        NewFalse = 0x89,
        ShortBinUnicode = 0x8C,
        StackGlobal = 0x93,
        Memoize = 0x94,
        Frame = 0x95,
        ByteArray8 = 0x96,
    }

    private sealed class Unpickler(ReadOnlyMemory<byte> rest)
    {
        // Stands for None, and for the name of a function or a class.
        private static readonly object Opaque = new();
        private readonly Stack<object> stack = new();
        private readonly Stack<int> marks = new();
        private readonly Dictionary<int, object> memo = [];

        public object Load()
        {
            for (Opcode code; (code = (Opcode)Integer(1)) != Opcode.Stop;)
            {
                if (!Arrange(code))
                {
                    stack.Push(Value(code));
                }
            }

            return stack.Pop();
        }

        /// <summary>Follows an instruction that makes no value. False for any other.</summary>
        private bool Arrange(Opcode code)
        {
            switch (code)
            {
                case Opcode.Proto or Opcode.Frame:
                    Take(code == Opcode.Proto ? 1 : 8);
                    return true;
                case Opcode.Mark:
                    marks.Push(stack.Count);
                    return true;
                case Opcode.Memoize or Opcode.BinPut:
                    memo[code == Opcode.BinPut ? Integer(1) : memo.Count] = stack.Peek();
                    return true;
                case Opcode.Build when stack.Pop() is object[] state && stack.Peek() is Call made:
                    made.State = state;
                    return true;
                default:
                    return false;
            }
        }

        private object Value(Opcode code) => code switch
        {
            Opcode.None => Opaque,
            Opcode.NewTrue or Opcode.NewFalse => code == Opcode.NewTrue,
            Opcode.BinInt1 => Integer(1),
            Opcode.BinInt2 => Integer(2),
            Opcode.BinInt => Integer(4),
            Opcode.ShortBinBytes => Take(Integer(1)),
            Opcode.BinBytes => Take(Integer(4)),
            Opcode.ByteArray8 => Take(Integer(8)),
            Opcode.ShortBinUnicode => Encoding.UTF8.GetString(Take(Integer(1)).Span),
            Opcode.BinUnicode => Encoding.UTF8.GetString(Take(Integer(4)).Span),
            Opcode.Tuple => Pop(stack.Count - marks.Pop()),
            Opcode.Tuple1 or Opcode.Tuple2 or Opcode.Tuple3 => Pop(code - Opcode.Tuple1 + 1),
            Opcode.BinGet => memo[Integer(1)],
            Opcode.Global => new[] { TakeLine(), TakeLine() },
            Opcode.StackGlobal => Pop(2),
            Opcode.Reduce => new Call(Pop(2)[1] as object[]),
            _ => throw new InvalidOperationException("An array has no such instruction."),
        };

        private object[] Pop(int count) => [.. Enumerable.Range(0, count).Select(_ => stack.Pop()).ToList().AsEnumerable().Reverse()];

        private ReadOnlyMemory<byte> Take(int count)
        {
            var taken = rest[..count];
            rest = rest[count..];
            return taken;
        }

        private ReadOnlyMemory<byte> TakeLine() => Take(rest.Span.IndexOf((byte)'\n') + 1);

        private int Integer(int size)
        {
            Span<byte> padded = stackalloc byte[8];
            Take(size).Span.CopyTo(padded);
            return BinaryPrimitives.ReadInt32LittleEndian(padded);
        }
    }
}
