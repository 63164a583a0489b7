using System.Runtime.InteropServices;

namespace Ktd.Functional.Cli;

/// <summary>How a row's cells become an <see cref="Observation"/>: each cell is a number, a list of numbers or a name.</summary>
internal sealed class StateLayout
{
    private const string TextAdvice = " If the column holds names, say so with --text.";
    private readonly Field[] fields;
    private readonly int numbers;
    private readonly int texts;

    private StateLayout(Field[] fields, Column[] columns)
    {
        this.fields = fields;
        Columns = columns;
        texts = columns.Count(column => column.Kind == ColumnKind.Text);
        numbers = columns.Length - texts;
    }

    public Column[] Columns { get; }

    public IEnumerable<int> NumberColumns => fields.Where(cell => cell is { IsText: false, Length: null }).Select(cell => cell.Column);

    public IEnumerable<int> TextColumns => fields.Where(cell => cell.IsText).Select(cell => cell.Column);

    /// <summary>The layout that the first rows show.</summary>
    public static StateLayout Infer(Table table, int[] state, IReadOnlySet<int> text)
    {
        var fields = Array.ConvertAll(state, column => FieldOf(table, column, text.Contains(column)));
        if (fields.Sum(field => (long)(field.Length ?? 1)) is > Limits.StateValues and var count)
        {
            throw new DataException(
                $"{table.File}: the state has {count:N0} values, and {Limits.StateValues:N0} fit. Choose fewer columns with --state.");
        }

        return new(fields, [.. fields.SelectMany(field => field.Length is { } length
            ? Enumerable.Range(0, length).Select(item => new Column($"{table.Names[field.Column]}[{item}]"))
            : [new Column(table.Names[field.Column], field.IsText ? ColumnKind.Text : ColumnKind.Number)])]);
    }

    /// <summary>The layout that reads these cells as the given columns, in order.</summary>
    public static StateLayout Match(Table table, int[] state, IReadOnlyList<Column> columns, Role role)
    {
        var (fields, at) = (new List<Field>(), 0);
        foreach (var column in state)
        {
            var isText = at < columns.Count && columns[at].Kind == ColumnKind.Text;

            // A lone column that is empty in the first rows, as a next state is after each ending, can only be the whole list.
            var isUnseenList = state.Length == 1 && columns.Count > 1 && !ColumnSample.Filled(table, column).Any();
            var length = isUnseenList ? columns.Count : ColumnSample.ListLength(table, column);
            fields.Add(new(column, isText, isText ? null : length));
            at += fields[^1].Length ?? 1;
        }

        var kinds = fields.SelectMany(field => Enumerable.Repeat(field.IsText ? ColumnKind.Text : ColumnKind.Number, field.Length ?? 1));
        if (kinds.SequenceEqual(columns.Select(column => column.Kind)))
        {
            return new([.. fields], [.. columns]);
        }

        var word = Roles.Word(role);
        var expected = SafeText.List(columns.Select(column => column.Name));
        throw new DataException(
            $"{table.File}: the {word} ({SafeText.List(state.Select(column => table.Names[column]))}) has {at} values, " +
            $"but {columns.Count} are expected ({expected}). List its columns with --{word}.");
    }

    /// <summary>Which of an observation's numbers a column of the table gives, if it gives one.</summary>
    public int? NumberCellOf(int? column) =>
        Array.FindIndex(fields, field => field.Column == column && field is { IsText: false, Length: null }) is >= 0 and var at
            ? fields[..at].Where(field => !field.IsText).Sum(field => field.Length ?? 1)
            : null;

    /// <summary>Whether every cell of the state is missing.</summary>
    public static bool IsBlank(Observation state) =>
        Array.TrueForAll(state.NumberCells, double.IsNaN) && Array.TrueForAll(state.TextCells, text => text is null);

    /// <summary>The row's state. A missing number is NaN, and a missing name is null.</summary>
    public Observation Read(CellReader cells)
    {
        var (values, names) = (numbers == 0 ? [] : new double[numbers], texts == 0 ? [] : new string[texts]);
        var (value, name) = (0, 0);
        foreach (var field in fields)
        {
            if (field.IsText)
            {
                names[name++] = cells.LabelOrMissing(field.Column)!;
            }
            else if (field.Length is { } length)
            {
                ReadList(cells, field.Column, values.AsSpan(value, length));
                value += length;
            }
            else
            {
                values[value++] = cells.NumberOrMissing(field.Column, TextAdvice) ?? double.NaN;
            }
        }

        return new(ImmutableCollectionsMarshal.AsImmutableArray(values), ImmutableCollectionsMarshal.AsImmutableArray(names));
    }

    /// <summary>An observation's values in the order of the columns.</summary>
    public static IEnumerable<string> Spell(Observation state, IEnumerable<Column> columns, Func<double, string> format)
    {
        var (number, text) = (0, 0);
        foreach (var column in columns)
        {
            yield return column.Kind == ColumnKind.Text ? state.Texts[text++] ?? "" : format(state.Numbers[number++]);
        }
    }

    private static void ReadList(CellReader cells, int column, Span<double> values)
    {
        if (Cell.IsUnknown(cells[column]))
        {
            values.Fill(double.NaN);
        }
        else
        {
            cells.Array(column, values);
        }
    }

    private static Field FieldOf(Table table, int column, bool isText) =>
        !isText && ColumnSample.ListLength(table, column) is { } length
            ? new(column, IsText: false, length)
            : new(column, isText || ColumnSample.HoldsText(table, column), null);

    private readonly record struct Field(int Column, bool IsText, int? Length);
}
