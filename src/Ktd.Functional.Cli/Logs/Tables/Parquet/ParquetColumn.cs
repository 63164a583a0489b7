using System.Buffers;
using ParquetSharp;

namespace Ktd.Functional.Cli;

/// <summary>One column of a row group, decoded a batch at a time. Its rows must be asked for in order.</summary>
internal abstract class ParquetColumn : IDisposable
{
    public static ParquetColumn Open(RowGroupReader group, int leaf)
    {
        var reader = group.Column(leaf);
        var descriptor = reader.ColumnDescriptor;
        using var type = descriptor.LogicalType;
        using var chunk = group.MetaData.GetColumnChunkMetaData(leaf);
        if (descriptor.MaxRepetitionLevel == 0 && chunk.NumValues != group.MetaData.NumRows)
        {
            reader.Dispose();
            throw new InvalidDataException("The column's length differs from its row group's.");
        }

        return reader switch
        {
            ColumnReader<bool> flags => new Typed<bool>(flags, ParquetValues.Boolean),
            ColumnReader<int> whole => new Typed<int>(whole, ParquetValues.Integer<int, uint>(type)),
            ColumnReader<long> whole => new Typed<long>(whole, ParquetValues.Integer<long, ulong>(type)),
            ColumnReader<Int96> times => new Typed<Int96>(times, ParquetValues.LegacyTimestamp),
            ColumnReader<float> numbers => new Typed<float>(numbers, ParquetValues.Single),
            ColumnReader<double> numbers => new Typed<double>(numbers, ParquetValues.Double),
            ColumnReader<ByteArray> bytes => new Typed<ByteArray>(bytes, ParquetValues.Bytes(type)),
            ColumnReader<FixedLenByteArray> bytes => new Typed<FixedLenByteArray>(bytes, ParquetValues.Bytes(type, descriptor.TypeLength)),
            _ => throw new InvalidDataException($"The type {reader.Type} is not known."),
        };
    }

    /// <summary>Empty for a null. It lasts until the next row is asked for.</summary>
    public abstract ReadOnlySpan<char> Text(long row);

    public abstract bool TryNumber(long row, out double value);

    public abstract void Dispose();

    /// <summary>
    /// Parquet stores only the values that are present. Each entry of a column has a definition level, which is highest where
    /// there is a value, and in a list a repetition level, which is zero where a row starts.
    /// </summary>
    private sealed class Typed<T>(ColumnReader<T> reader, ParquetValue<T> meaning) : ParquetColumn
        where T : unmanaged
    {
        private const int BatchLength = 1024;
        private readonly short presentLevel = reader.ColumnDescriptor.MaxDefinitionLevel;
        private readonly bool isList = reader.ColumnDescriptor.MaxRepetitionLevel > 0;
        private readonly T[] values = new T[BatchLength];
        private readonly short[] definitions = new short[BatchLength];
        private readonly short[] repetitions = new short[BatchLength];
        private readonly ArrayBufferWriter<char> text = new();
        private long textRow = -1;
        private long row;
        private int entries;
        private int entry;
        private int next;

        private bool HasValue => definitions[entry] == presentLevel;

        public override ReadOnlySpan<char> Text(long row)
        {
            if (textRow != row)
            {
                Seek(row);
                text.ResetWrittenCount();
                if (isList)
                {
                    WriteList();
                }
                else if (HasValue)
                {
                    meaning.Write(values[next], text);
                }

                textRow = row;
            }

            return text.WrittenSpan;
        }

        public override bool TryNumber(long row, out double value)
        {
            value = double.NaN;
            if (!isList && meaning.ToNumber is { } toNumber)
            {
                Seek(row);
                value = HasValue ? toNumber(values[next]) : double.NaN;
            }

            return !double.IsNaN(value);
        }

        public override void Dispose() => reader.Dispose();

        private void Seek(long target)
        {
            while (HasEntry() && row < target)
            {
                Advance();
            }

            if (row != target || entry == entries)
            {
                throw new InvalidDataException("The column is shorter than its row group.");
            }
        }

        /// <summary>Moves to the next entry, and tells whether it belongs to the same row.</summary>
        private bool Advance()
        {
            next += HasValue ? 1 : 0;
            entry++;
            var isSameRow = isList && HasEntry() && repetitions[entry] != 0;
            row += isSameRow ? 0 : 1;
            return isSameRow;
        }

        private bool HasEntry()
        {
            if (entry == entries && reader.HasNext)
            {
                entries = (int)reader.ReadBatch(BatchLength, definitions, repetitions, values, out _);
                entry = 0;
                next = 0;
            }

            return entry < entries;
        }

        // Each item is written at once, since the bytes of a text last only until the next batch.
        private void WriteList()
        {
            var startsWithValue = HasValue;
            var items = 0;
            do
            {
                text.Write(items++ == 0 ? "[" : ",");
                if (HasValue)
                {
                    meaning.Write(values[next], text);
                }
                else
                {
                    text.Write("null");
                }

                if (text.WrittenCount > Limits.LineLength)
                {
                    throw new InvalidDataException($"A list is longer than {Limits.LineLength:N0} characters, the most that fit.");
                }
            }
            while (Advance());
            text.Write("]");

            // A null or empty list has one entry with no value.
            if (items == 1 && !startsWithValue)
            {
                text.ResetWrittenCount();
            }
        }
    }
}
