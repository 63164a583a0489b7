using System.Globalization;
using System.Text;
using Parquet;
using Parquet.Schema;

namespace Ktd.Functional.Cli;

/// <summary>One column of a row group. Parquet stores only the values that are present; levels say which rows they belong to.</summary>
internal abstract class ParquetColumn
{
    public static ParquetColumn Read(ParquetRowGroupReader group, DataField field, int count) =>
        (ParquetColumn)Activator.CreateInstance(typeof(Typed<>).MakeGenericType(field.ClrType), group, field, count)!;

    /// <summary>Rows must be asked for in order.</summary>
    public abstract string Text(int row);

    public abstract bool TryNumber(int row, out double value);

    private sealed class Typed<T> : ParquetColumn
        where T : struct
    {
        private readonly T[] values;
        private readonly int[]? definitions;
        private readonly int[]? repetitions;
        private readonly int present;
        private int row;
        private int level;
        private int next;

        public Typed(ParquetRowGroupReader group, DataField field, int count)
        {
            present = field.MaxDefinitionLevel;
            (values, definitions, repetitions) = (new T[count], present > 0 ? new int[count] : null, field.MaxRepetitionLevel > 0 ? new int[count] : null);
            group.ReadRawAsync<T>(field, values, Levels(definitions), Levels(repetitions)).AsTask().GetAwaiter().GetResult();
            if ((repetitions?.AsSpan().Count(0) ?? count) != group.RowCount || repetitions is [not 0, ..])
            {
                throw new InvalidDataException("A column's length differs from its row group's.");
            }
        }

        public override string Text(int row)
        {
            Seek(row);
            if (!StartsRow(level + 1) || (repetitions is not null && Has(level)))
            {
                var items = new List<string>();
                for (var (at, value) = (level, next); at == level || !StartsRow(at); at++)
                {
                    items.Add(Has(at) ? Format(values[value++]) : "null");
                }

                return $"[{string.Join(',', items)}]";
            }

            return Has(level) ? Format(values[next]) : "";
        }

        public override bool TryNumber(int row, out double value)
        {
            Seek(row);
            value = repetitions is not null || !Has(level)
                ? double.NaN
                : values[next] switch { double number => number, long number => number, int number => number, _ => double.NaN };
            return !double.IsNaN(value);
        }

        private static Memory<int>? Levels(int[]? levels) => levels is null ? default(Memory<int>?) : levels.AsMemory();

        private static string Format(T value) => value switch
        {
            ReadOnlyMemory<byte> bytes => Encoding.UTF8.GetString(bytes.Span),
            DateTime time => time.ToString("yyyy-MM-dd HH:mm:ss.FFFFFFF", CultureInfo.InvariantCulture),
            IFormattable number => number.ToString(null, CultureInfo.InvariantCulture),
            _ => value.ToString() ?? "",
        };

        private bool Has(int at) => definitions is null || definitions[at] == present;

        private bool StartsRow(int at) => repetitions is null || at == repetitions.Length || repetitions[at] == 0;

        private void Seek(int target)
        {
            while (row < target)
            {
                next += Has(level++) ? 1 : 0;
                row += StartsRow(level) ? 1 : 0;
            }
        }
    }
}
