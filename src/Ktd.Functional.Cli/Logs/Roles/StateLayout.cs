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
        (this.fields, Columns) = (fields, columns);
        texts = columns.Count(column => column.Kind == ColumnKind.Text);
        numbers = columns.Length - texts;
    }

    public Column[] Columns { get; }

    public IEnumerable<int> NumberColumns => fields.Where(cell => cell is { IsText: false, Length: null }).Select(cell => cell.Column);

    /// <summary>The layout that the first rows show.</summary>
    public static StateLayout Infer(Table table, int[] state, IReadOnlySet<int> text)
    {
        var fields = Array.ConvertAll(state, column =>
            text.Contains(column) ? new Field(column, true, null)
            : ListLength(table, column) is { } length ? new Field(column, false, length)
            : new Field(column, HoldsText(table, column), null));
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
            var isUnseenList = state.Length == 1 && columns.Count > 1 && !Filled(table, column).Any();
            fields.Add(new(column, isText, isText ? null : isUnseenList ? columns.Count : ListLength(table, column)));
            at += fields[^1].Length ?? 1;
        }

        var kinds = fields.SelectMany(field => Enumerable.Repeat(field.IsText ? ColumnKind.Text : ColumnKind.Number, field.Length ?? 1));
        return kinds.SequenceEqual(columns.Select(column => column.Kind))
            ? new([.. fields], [.. columns])
            : throw new DataException(
                $"{table.File}: the {Roles.Word(role)} ({SafeText.List(state.Select(column => table.Names[column]))}) has {at} values, " +
                $"but {columns.Count} are expected ({SafeText.List(columns.Select(column => column.Name))}). List its columns with --{Roles.Word(role)}.");
    }

    /// <summary>What in the first rows suggests that a text column is not the state that the user meant.</summary>
    public IEnumerable<string> Doubts(Table table)
    {
        foreach (var column in fields.Where(field => field.IsText).Select(field => field.Column))
        {
            var (names, place) =
                (table.Sample.Select(cells => cells[column]).Distinct().ToList(), $"{table.File}: column {SafeText.Quote(table.Names[column])}");
            if (names.Count == table.Sample.Count && names.Count >= 200)
            {
                yield return $"{place} differs in each of the first {names.Count:N0} rows, like a time or an identifier. --state chooses the state's columns.";
            }
            else if (names.GroupBy(name => name, StringComparer.OrdinalIgnoreCase).FirstOrDefault(alike => alike.Skip(1).Any()) is { } alike)
            {
                yield return $"{place} has both {string.Join(" and ", alike.Take(2).Select(name => SafeText.Quote(name)))}, which count as different states.";
            }
        }
    }

    public bool IsMissing(CellReader cells)
    {
        foreach (var field in fields)
        {
            if (!(field.IsText ? cells[field.Column].IsEmpty : cells.IsMissing(field.Column)))
            {
                return false;
            }
        }

        return true;
    }

    public Observation Read(CellReader cells)
    {
        var (values, names) = (numbers == 0 ? [] : new double[numbers], texts == 0 ? [] : new string[texts]);
        var (value, name) = (0, 0);
        foreach (var field in fields)
        {
            if (field.IsText)
            {
                names[name++] = cells.Label(field.Column);
            }
            else if (field.Length is { } length)
            {
                cells.Array(field.Column, values.AsSpan(value, length));
                value += length;
            }
            else
            {
                values[value++] = cells.Number(field.Column, TextAdvice);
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
            yield return column.Kind == ColumnKind.Text ? state.Texts[text++] : format(state.Numbers[number++]);
        }
    }

    private static IEnumerable<string> Filled(Table table, int column) =>
        table.Sample.Select(cells => cells[column]).Where(cell => !Cell.IsMissing(cell));

    // A column is text only if most of it is, so that a mistyped number is an error and does not become a category.
    private static bool HoldsText(Table table, int column)
    {
        var cells = Filled(table, column).ToList();
        var numbers = cells.Count(Number.IsMeant);
        return 2 * numbers < cells.Count && cells.Count(cell => Cell.Truth(cell) is not null) + numbers is var readable
            && (readable < 0.99 * cells.Count || readable == 0);
    }

    /// <summary>The usual length, if the column holds lists of numbers.</summary>
    private static int? ListLength(Table table, int column)
    {
        var cells = Filled(table, column).Take(20).ToList();
        var lists = cells.FindAll(ArrayCell.IsNumeric);
        return lists.Count == 0 || 2 * lists.Count < cells.Count ? null : lists.CountBy(Length).MaxBy(length => length.Value).Key;

        static int Length(string list) => ArrayCell.Read(list, [], out var count) is null ? count : count + 1;
    }

    private readonly record struct Field(int Column, bool IsText, int? Length);
}
